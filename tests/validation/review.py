"""Prints the review of R's published data sets, for a person to read, and counts its cautions. It needs R.

python -m tests.validation.review [--summaries]
"""

import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import engine

EXPORT = """
for (name in commandArgs(TRUE)) {
  package <- sub("-.*", "", name)
  set <- sub("^[^-]*-", "", name)
  found <- new.env()
  if (package == "KMsurv") data(list = set, package = package, envir = found)
  else found[[set]] <- getExportedValue(package, set)
  write.csv(found[[set]], paste0(name, ".csv"), row.names = FALSE)
}
"""


def main():
    lines = Path(__file__).with_name("review_set_ups.txt").read_text("utf-8").splitlines()
    set_ups, counts, quiet = [words for line in lines if (words := shlex.split(line, comments=True))], Counter(), 0
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "export.R").write_text(EXPORT, "utf-8")
        subprocess.run(["Rscript", "export.R", *{name for name, *_ in set_ups}], cwd=folder, check=True)
        for name, *options in set_ups:
            output = engine.analyze(Path(folder, f"{name}.csv"), *options)
            print(name, *(output["summary"] if "--summaries" in sys.argv else ()), sep="\n    ")
            for caution in output["cautions"]:
                print(f"    {caution['code']}: {caution['text']}")
            counts.update(caution["code"] for caution in output["cautions"])
            quiet += not output["cautions"]
    print(f"{len(set_ups)} analyses, {quiet} with no caution; {counts.total()} cautions: {dict(counts)}")


if __name__ == "__main__":
    main()
