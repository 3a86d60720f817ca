"""Map functions over the present actors or else in this process, and print what each gives."""

import logging
import os

import numpy as np

from wecfarm import InputError
from wecfarm.runner.parallel import parallel_map


def scaled(field, factor):
    if factor < 0:
        raise InputError("a negative factor")
    if factor == 3:
        logging.getLogger("wecfarm.test").warning("three is a lot")
    return float(field.sum() * factor), field.flags.writeable


def show():
    print(parallel_map(scaled, np.ones(10), range(5), "sums"))
    first, second = (set(parallel_map(lambda *_: os.getpid(), None, range(4), "ids")) for _ in range(2))
    print("here" if first == {os.getpid()} else "elsewhere", first == second)
    try:
        parallel_map(scaled, np.ones(10), [1, -1], "sums")
    except InputError as error:
        print(error)
