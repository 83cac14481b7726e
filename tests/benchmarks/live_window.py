"""Results that follow a change unasked, and the grid with a million rows, in the real window."""

import json
import sys
from dataclasses import replace
from pathlib import Path

from tests.benchmarks.common import Row, csv_file, python, seconds, within

REPEATS = 5


def _measured(what, folder):
    """In a process of its own, since a window needs one."""
    return json.loads(python("-m", "tests.benchmarks.live_window", what, folder).splitlines()[-1])


def results_unasked(folder):
    for change, taken in _measured("changes", folder).items():
        yield within(f"A changed {change}, to new results on screen, 1,000 patients", taken, 0.3)


def large_grid(folder):
    for work, (taken, stall) in _measured("grid", folder).items():
        ours = f"{seconds(taken)}; longest stall {seconds(stall)}"
        yield Row(f"{work}, 1,000,000 rows", ours, "", "no stall over 0.25 s", stall < 0.25)


def _changes(driver, folder):
    from engine.project.roles import Term
    from engine.project.scope import Condition, Scope

    window, document = driver.window, driver.window.document
    driver.do("", lambda: window.files.open(csv_file(folder, 1000)))
    driver.do("", lambda: document.edit("", roles=replace(document.analysis.roles, group="")))
    driver.do("", window.run)

    def roles(**changes):
        return {"roles": replace(document.analysis.roles, **changes)}

    taken = {}
    for name, fields in (
        ("group", lambda: roles(group="arm")),
        ("term", lambda: roles(terms=tuple(map(Term, "abcd")))),
        ("condition", lambda: {"scope": Scope((Condition("a", ">", ("-2",)),))}),
    ):
        times = []
        for _ in range(REPEATS):
            driver.do("", document.history.undo if times else lambda: None)
            before = document.outcome
            times.append(driver.do("", lambda fields=fields: document.change_analysis("", **fields())))
            assert document.outcome is not before
            assert not document.stale
        taken[name] = sorted(times)[REPEATS // 2]
    return taken


def _grid(driver, folder):
    from gui.files.recovery import DELAY_MS

    window, grid, finder = driver.window, driver.window.data.grid, driver.window.data.finder
    driver.do("", lambda: window.files.open(csv_file(folder, 1_000_000)))
    finder.field.setText("12345")

    def edit():
        grid.cells.setData(grid.cells.index(5, 2), "3.5")
        driver.wait(DELAY_MS + 100)

    work = {
        "Sorting the grid": lambda: grid.sort_by(1, True),
        "Finding in the grid": lambda: finder.go(0),
        "Editing a cell of the sorted grid, with its recovery copy": edit,
    }
    return {name: (driver.do(name, action), driver.stalls[name]) for name, action in work.items()}


def main(what, folder):
    from tests.benchmarks.drive_window import started

    _application, driver = started()
    print(json.dumps({"changes": _changes, "grid": _grid}[what](driver, folder)))
    driver.close()


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
