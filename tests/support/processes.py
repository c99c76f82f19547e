"""What a process and its children hold, from /proc."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple


class Holdings(NamedTuple):
    processes: int
    threads: int
    descriptors: int


def family(pid):
    """The process, then its children, zombies included."""
    children = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            if int(stat.read_text().rpartition(")")[2].split()[1]) == pid:
                children.append(int(stat.parent.name))
    return [pid, *children]


def is_running(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


def holdings(pid):
    pids = family(pid)
    threads, descriptors = (
        sum(len(list(Path(f"/proc/{each}").glob(f"{kind}/*"))) for each in pids)
        for kind in ("task", "fd")
    )
    return Holdings(len(pids), threads, descriptors)


def resident_mb(pid):
    """Pages that the processes share are counted in each, so other programs do not sway it."""
    statuses = [Path(f"/proc/{each}/smaps_rollup").read_text() for each in family(pid)]
    return sum(int(status.split("Rss:")[1].split()[0]) for status in statuses) / 1024


def cpu_s(pid):
    """Of every thread of the process and its children, by the scheduler's own fine count."""
    files = [
        file for each in family(pid) for file in Path(f"/proc/{each}").glob("task/*/schedstat")
    ]
    return sum(int(file.read_text().split()[0]) for file in files) / 1e9
