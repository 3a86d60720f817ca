"""Keep what is warned of while a site is built, so that it can travel with the site."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from wecfarm.errors import redact
from wecfarm.io.remote.download import without_cache_folders


class _Collector(logging.Handler):
    def __init__(self, alone: bool) -> None:
        super().__init__(logging.WARNING)
        self.alone = alone
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if (message := without_cache_folders(redact(record.getMessage()))) not in self.messages:
            self.messages.append(message)
        # Python prints a warning by itself only where there is no handler, and now there is one.
        if self.alone and logging.lastResort is not None:
            logging.lastResort.handle(record)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """A list that grows by each distinct warning of wecfarm's."""
    logger = logging.getLogger("wecfarm")
    collector = _Collector(alone=not logger.hasHandlers())
    logger.addHandler(collector)
    try:
        yield collector.messages
    finally:
        logger.removeHandler(collector)
