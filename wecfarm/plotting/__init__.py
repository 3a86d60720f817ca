"""Drawing on Matplotlib's axes from plain arrays. It lies below the model, whose objects draw themselves with it."""
