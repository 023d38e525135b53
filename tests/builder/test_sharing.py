"""Searches shared among threads."""

import threading

import numpy as np
import pytest

from scopenav.builder.preprocess.sharing import share


@pytest.mark.parametrize("threads", [1, 2, 7])
@pytest.mark.parametrize("sizes", [[], [0], [5] * 3, [10**7, 1, 1, 10**7], [0, 900] * 500])
def test_each_search_is_run_once_and_comes_back_in_order(sizes, threads):
    numbers = list(range(len(sizes)))
    parts = share(lambda thread, run: numbers[run], np.array(sizes, np.int64), threads)
    assert [number for part in parts for number in part] == numbers


def test_a_helper_that_fails_ends_the_work():
    has_failed, done = threading.Event(), []

    def work(thread, run):
        if thread:
            has_failed.set()
            raise MemoryError
        has_failed.wait()
        threading.Event().wait(0.001)
        done.append(run)

    with pytest.raises(MemoryError):
        share(work, np.full(5000, 10**6), 2)
    assert len(done) < 2500
