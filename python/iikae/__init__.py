"""Language models of spoken Japanese from little text, to lower the errors of speech recognition.

`Workspace` makes models in a database. `Model`, `Corrector` and `WhisperFusion` use them from files.
"""

from ._analysis import Analyzer, Bunsetsu, CasePair, Morpheme, Sentence
from ._correction import Corrected, Corrector, Edit
from ._error_rate import ErrorRate, error_rate
from ._errors import (
    DatabaseError,
    Error,
    FileError,
    IikaeWarning,
    InputError,
    InUseError,
    MemoryBudgetError,
    NotFoundError,
    UsageError,
)
from ._fusion import WhisperFusion
from ._model import Model, Ngram, WordScore
from ._native import VERSION, Score, State
from ._tuning import Trial, tune_fusion
from ._workspace import Rows, Workspace

__version__ = VERSION

__all__ = [
    "Analyzer",
    "Bunsetsu",
    "CasePair",
    "Corrected",
    "Corrector",
    "DatabaseError",
    "Edit",
    "Error",
    "ErrorRate",
    "FileError",
    "IikaeWarning",
    "InUseError",
    "InputError",
    "MemoryBudgetError",
    "Model",
    "Morpheme",
    "Ngram",
    "NotFoundError",
    "Rows",
    "Score",
    "Sentence",
    "State",
    "Trial",
    "UsageError",
    "WhisperFusion",
    "WordScore",
    "Workspace",
    "error_rate",
    "tune_fusion",
]
