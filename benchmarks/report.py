"""`riskblatt report` from a CSV export, with its time by stage."""

import csv

from benchmarks.workbooks import new_file
from riskblatt.hosts.cli.batch import batch_job
from riskblatt.messages.message import Message
from riskblatt.report.job import Job, run
from workbooks.builders.risikobericht import sample

NAME = "riskblatt report"


def _export(rows: list[list[object]]) -> str:
    with (path := new_file(".csv")).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(rows)
    return str(path)


def _seconds_by_stage(count: int) -> dict[str, float]:
    deals = sample.deals(count // len(sample.deals()) + 1)[-count:]
    curve = _export([["Laufzeit", "Satz in %"], *map(list, sample.CURVE.items())])
    scale = _export([["Rating", "PD in %"], *map(list, sample.SCALE.items())])
    job = Job(_export([list(sample.HEADER), *deals]), new_file(), curve, "31.12.2026", "1e9", scale, None, new_file())
    lines: list[Message] = []
    with batch_job():
        assert run(job, lines.append).exit_code == 0
    return {line.values["stage"].code.split()[0]: line.values["seconds"] for line in lines}


def report() -> bool:
    """Time may grow by half again as much as the list."""
    small, large = _seconds_by_stage(5_000), _seconds_by_stage(50_000)
    print(f"{NAME}, 50,000 deals")
    for stage, seconds in large.items():
        print(f"    {stage:<11}{seconds:5.1f} s, {seconds / max(small[stage], 0.1):.1f}x that of 5,000")
    growth = sum(large.values()) / sum(small.values())
    print(f"    growth     {growth:.1f}x time from 5,000 to 50,000")
    return growth <= 15
