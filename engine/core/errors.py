"""The three ways in which work ends early."""


class InputError(Exception):
    """A file or setting that cannot be used. The message names the cause and the remedy."""

    def __init__(self, message: str, *, hint: str = "") -> None:
        super().__init__(message)
        self.hint = hint  # the remedy in command-line terms; the window has controls instead


class Question(InputError):
    """The data can be read in more than one way, and only the user knows which is right."""

    def __init__(self, message: str, *, topic: str, hint: str, answers: dict[str, str] | None = None) -> None:
        super().__init__(message, hint=hint)
        self.topic = topic  # the setting that settles it
        self.answers = answers or {}  # each possible value, with a preview of its effect


class FitFailure(Exception):
    """One method cannot be fitted to this sample. The other methods carry on."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work."""
