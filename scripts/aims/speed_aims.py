"""What the benchmarks must show. Each function is a group of scripts/bench."""
from evidence import Evidence, Figure, Figures


def photos(found: Evidence) -> Figures:
    for i, name in enumerate(("brighton", "seneca")):
        ours, theirs = found.numbers(r"Triptych (\d+), COLMAP (\d+)")[2 * i:2 * i + 2]
        yield Figure(f"{name}: times faster than COLMAP", found.numbers(r"than COLMAP +([\d.]+)")[i], least=15)
        yield Figure(f"{name}: the same with the mosaic", found.numbers(r"with the mosaic ([\d.]+)")[i], least=5)
        yield Figure(f"{name}: frames matched, against COLMAP's", ours, least=theirs)
        yield Figure(f"{name}: time against the SIFT baseline", found.numbers(r"([\d.]+) times SIFT")[i], most=2)


def flight(found: Evidence) -> Figures:
    yield Figure("loop: times faster than the flight", found.numbers(r"than the flight +([\d.]+)")[0], least=5)


def length(found: Evidence) -> Figures:
    yield Figure("Ten times as long: time", found.numbers(r"([\d.]+) times the time")[0], most=12)
    yield Figure("Ten times as long: memory", found.numbers(r"([\d.]+) times the memory")[0], most=2)


def mosaic(found: Evidence) -> Figures:
    yield Figure("50,000 pixels square: memory (MB)", max(found.numbers(r"(\d+) MB")), most=1500)
    yield Figure("50,000 pixels square: longest step in panning (ms)", max(found.numbers(r"(\d+) ms at most")), most=100)


def threads(found: Evidence) -> Figures:
    for name, ratio in zip(("brighton", "seneca", "loop"), found.numbers(r"against one +([\d.]+)"), strict=True):
        yield Figure(f"{name}: two threads against one", ratio, least=1.7)
    yield Figure("Flights whose results stay the same", found.log.count("differ: none"), least=3)


def preview(found: Evidence) -> Figures:
    yield Figure("The first mosaic (s)", max(found.numbers(r"first mosaic +([\d.]+)")), most=2)
