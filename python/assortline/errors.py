"""The exceptions and warnings that assortline raises."""


class InputError(ValueError):
    """Something given to assortline cannot be used. The message names it and says what is allowed."""


class InfeasibleError(InputError):
    """No plan can meet the limits. The message names the ones that clash."""


class DataWarning(UserWarning):
    """Some of the data was set aside or corrected. The message counts it and gives the rule."""
