"""The ways in which gamshen refuses, each with its exit code."""


class GamshenError(Exception):
    """A refusal that the user can act on. `problems` holds one message for each cause."""

    exit_code = 1

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class InputError(GamshenError):
    """A workbook, path or option is wrong."""

    exit_code = 2


class InfeasibleError(GamshenError):
    """No network meets the case's limits, or none was found."""

    exit_code = 3


class SolverError(GamshenError):
    """The solver that was asked for cannot run here."""

    exit_code = 4


class GamshenWarning(UserWarning):
    """Something that deserves a look but does not stop the run."""
