"""The one error type that users' input can raise."""


class InputError(ValueError):
    """Bad input. The message names the cause and the way out, and is shown to the user as it is.

    >>> import hdpso_core as hd
    >>> try:
    ...     hd.run(hd.load("tiny"), k=13, p=0.5)
    ... except hd.InputError as error:
    ...     print(error)
    The number of seeds k is 13, but tiny has only 12 nodes. Choose k from 1 to 12.
    """


OUT_OF_MEMORY = "There is not enough memory. Use a smaller hypergraph, or fewer runs or workers."
