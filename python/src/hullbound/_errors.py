class HullboundError(Exception):
    """A fault whose message names the place and the cause. Raised as such if the solver cannot run."""


class ModelError(HullboundError, ValueError):
    """The model or a scenario is not valid, or has a part that the solver cannot take."""


class OptionError(HullboundError, ValueError):
    """An option is unknown or has a wrong value."""


class DeviceError(HullboundError):
    """The GPU that was asked for cannot be had."""


class SolutionError(HullboundError):
    """Values were asked of a result that has none."""


_BY_KIND: dict[str, type[HullboundError]] = {
    "ModelError": ModelError,
    "FileError": ModelError,
    "OptionError": OptionError,
    "DeviceError": DeviceError,
}


def error_of(kind: str, message: str) -> HullboundError:
    """The counterpart of an error of the solver's."""
    return _BY_KIND.get(kind, HullboundError)(message)
