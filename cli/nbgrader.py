"""The command that sets an assignment up for nbgrader."""

import os

from ..templates.wording import counted
from .console import Force, Jobs, Name, open_assignment, say, warn, working
from .course import report_revision


def nbgrader(name: Name, force: Force = False, jobs: Jobs = None) -> None:
    """Set an assignment up for nbgrader: source/NAME/, and a line in nbgrader_config.py."""
    from ..grader.plugin.setting_up import set_up

    assignment = open_assignment(name)
    with working(jobs) as workers:
        done = set_up(assignment, workers, force=force)
    name, folder = assignment.name, os.path.relpath(done.folder)
    students = counted(len(assignment.course.students), "student")
    say(f"{done.frozen.release.plan.title} is ready for nbgrader, for {students}.", "bold")
    report_revision(assignment, done.frozen)
    say(f"Wrote {folder}." if done.source_changed else f"{folder} was up to date.")
    if done.config_changed:
        say("Put Polemark's line in nbgrader_config.py. Restart formgrader if it is running.")
    for warning in done.warnings:
        warn(warning)
    if done.source_changed or not done.is_released:
        again = " --force" if done.is_released else ""
        say("\nNext, once you have dealt with the warning:" if done.warnings else "\nNext:")
        say(f"  nbgrader generate_assignment {name}{again}")
        say(f"  nbgrader release_assignment {name}{again}")
