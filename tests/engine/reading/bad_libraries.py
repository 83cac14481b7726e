"""What a library might do in the reading process, which imports this module."""

import os
import time

from engine.reading.child import MOST_MEMORY_BYTES


def has_a_bug(data, progress):
    return data[99]


def crashes(data, progress):
    os.abort()


def takes_all_the_memory(data, progress):
    return len(bytes(2 * MOST_MEMORY_BYTES))


def never_returns(data, progress):
    time.sleep(600)


def prints(data, progress):
    os.write(1, b"noise")
    return data
