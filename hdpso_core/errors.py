"""The one error type that users' input can raise."""


class InputError(ValueError):
    """Bad input. The message names the cause and the way out, and is shown to the user as it is."""
