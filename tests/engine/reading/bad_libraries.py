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


def prints_an_error(data, progress):
    os.write(2, data)
    return data


def is_slow_but_alive(data, seconds, progress):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        progress(0, "")
        time.sleep(0.05)
    return data
