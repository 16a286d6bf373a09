"""How an exception that ends a run reaches the user."""

from copy import copy

# Tells a `result` that a run attached from one that belongs to the exception.
ATTACHED = "_pgomea_attached_result"


def undisguised(error: BaseException) -> BaseException:
    """Methods are generators, and Python disguises a StopIteration that passes through one."""
    cause = error.__cause__
    is_disguise = type(error) is RuntimeError and error.args == ("generator raised StopIteration",)
    if is_disguise and isinstance(cause, StopIteration) and cause.__traceback__ is not None:
        # If the generator was the user's, the RuntimeError is what their function raised.
        generator_module = cause.__traceback__.tb_frame.f_globals.get("__name__", "")
        if generator_module.startswith("pgomea."):
            return cause
    return error


def attach_result(error: BaseException, result: object) -> None:
    """Set `error.result`, unless that harms the error. An outer run replaces an inner run's."""
    attributes = vars(error)
    if isinstance(error, KeyboardInterrupt) or ATTACHED in attributes:
        attributes["result"] = result
    elif "result" not in dir(error):
        could_be_rebuilt = _can_be_rebuilt(error)
        attributes.update({"result": result, ATTACHED: True})
        if could_be_rebuilt and not _can_be_rebuilt(error):
            del attributes["result"], attributes[ATTACHED]


def _can_be_rebuilt(error: BaseException) -> bool:
    """As by pickle, for which a class may pass all its attributes to its constructor."""
    try:
        copy(error)
    except Exception:
        return False
    return True
