"""How to speak: the options that `Voice.say` and `Voice.stream` take as keywords."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypedDict, get_args

from wfst_tts.errors import OptionError

if TYPE_CHECKING:
    import pywrapfst

Method = Literal["units", "psola", "hmm"]
Decoder = Literal["openfst", "beam"]
TargetSource = Literal["trajectory", "gv", "clusters"]

LIMITS = {
    "rate": (0.25, 4.0),
    "pitch": (0.5, 2.0),
    "volume": (0.0, 10.0),
    "pauses": (0.0, 10.0),
    "sample_rate": (4000, 192_000),
    "beam_width": (1, 1_000_000),
}
CHOICES = {"method": get_args(Method), "decoder": get_args(Decoder), "target_costs": get_args(TargetSource)}


class Keywords(TypedDict, total=False):
    """The fields of `Options`, for type checkers."""

    ssml: bool
    phones: bool
    rate: float
    pitch: float
    volume: float
    pauses: float
    sample_rate: int | None
    method: Method
    target_costs: TargetSource
    decoder: Decoder
    beam_width: int
    constraint: "pywrapfst.Fst | None"


@dataclass(frozen=True)
class Options:
    ssml: bool = False
    phones: bool = False
    rate: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0
    sample_rate: int | None = None
    method: Method = "units"
    target_costs: TargetSource = "trajectory"
    decoder: Decoder = "openfst"
    beam_width: int = 100
    constraint: "pywrapfst.Fst | None" = None
    pauses: float = 1.0  # a factor on those after sentences and paragraphs

    def __post_init__(self) -> None:
        for name, (least, most) in LIMITS.items():
            if (value := getattr(self, name)) is not None and not least <= value <= most:
                raise OptionError(
                    f"{name.replace('_', ' ')} must be from {least:g} to {most:g}, not {value:g}"
                )
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                raise OptionError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
        if self.constraint is not None and (self.method == "hmm" or self.decoder == "beam"):
            raise OptionError(
                "a constraint is composed by OpenFst, so not with the hmm method or the beam decoder"
            )
        if self.ssml and self.phones:
            raise OptionError("the input is either SSML or phones, not both")
