"""Steps that run the project's own checks."""
from xml.etree import ElementTree

from measuring.case import Failure, Figures, step
from measuring.workspace import ROOT, Workspace


def require_own_build(space: Workspace) -> None:
    if space.places.programs != (ROOT / "build/bin").resolve():
        raise Failure("it builds and tests this checkout, so it cannot use the programs of another")


@step("scripts/test", "bin/triptych", "bin/triptych-gui", "bin/triptych-tests", "bin/triptych-gui-tests")
def test_suite(space: Workspace, kills: int) -> Figures:
    """Every test, with that many kills each of a run, a save and an export."""
    require_own_build(space)
    space.call("env", f"TRIPTYCH_KILLS={kills}", f"TRIPTYCH_TEST_DATA={space.places.data}",
               *space.words("scripts/test --output-junit work/tests.xml"), may_fail=True)
    states = [test.get("status") for test in ElementTree.parse(space.path("tests.xml")).iter("testcase")]
    return {"passed": states.count("run"), "not_passed": len(states) - states.count("run")}


@step("scripts/test-slurm", "bin/triptych")
def slurm_checks(space: Workspace) -> None:
    """The script ends with an error at the first check that fails, and so does the case."""
    require_own_build(space)
    space.call("scripts/test-slurm")
