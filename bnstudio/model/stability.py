"""How often each link came back when the search was repeated on resampled data."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from bnstudio.model.errors import BNStudioError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.settings import Settings
from bnstudio.model.variable import Arc
from bnstudio.model.wording import whole_percent

STEADY = 0.75  # An arc that comes back less often than this makes its child unstable.
FREQUENT = 0.5  # A link that comes back this often is missed when the network lacks it.


@dataclass(frozen=True)
class LinkFrequency:
    """Of `replicates` networks, how many had source → target, the reverse, or an open direction."""

    source: str
    target: str
    forward: int
    backward: int
    open: int
    replicates: int

    @property
    def found(self) -> int:
        return self.forward + self.backward + self.open

    @property
    def present(self) -> float:
        """The share of replicates that link the two, either way."""
        return self.found / self.replicates

    @property
    def direction(self) -> float:
        """1 is always source → target, 0 always the reverse, and 0.5 no evidence.

        Only replicates that fix the direction move it from 0.5.
        """
        return (self.found + self.forward - self.backward) / (2 * self.found) if self.found else 0.5

    @property
    def mostly_reversed(self) -> bool:
        """Whether more than half of all replicates fixed the opposite direction."""
        return 2 * self.backward > self.replicates

    def reversed(self) -> "LinkFrequency":
        return LinkFrequency(
            self.target, self.source, self.backward, self.forward, self.open, self.replicates
        )


def knowledge_fingerprint(knowledge: Knowledge) -> str:
    """Equal for knowledge with the same rules, whatever its tiers are called. Saved projects hold it."""
    tiers = [[tier.members, tier.forbid_within] for tier in knowledge.tiers if tier.members]
    rules = [knowledge.required, knowledge.forbidden, knowledge.before, tiers]
    return hashlib.sha256(json.dumps(rules).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Stability:
    """Every link that was ever found, once, in its likelier direction, the most frequent first.

    `data` and `knowledge` are fingerprints of what it was measured on. `stopped` means that more replicates
    were asked for than were made. `variables` are those that the data held; None stands for all.
    """

    links: tuple[LinkFrequency, ...]
    replicates: int
    data: str = ""
    knowledge: str = ""
    settings: Settings = field(default_factory=Settings)
    stopped: bool = False
    variables: frozenset[str] | None = None

    def __post_init__(self) -> None:
        facing = (
            link if (link.forward, link.target) > (link.backward, link.source) else link.reversed()
            for link in self.links
        )
        ordered = sorted(facing, key=lambda link: (-link.found, link.source, link.target))
        object.__setattr__(self, "links", tuple(ordered))

    @cached_property
    def _by_arc(self) -> dict[Arc, LinkFrequency]:
        return {(way.source, way.target): way for link in self.links for way in (link, link.reversed())}

    def link(self, source: str, target: str) -> LinkFrequency:
        """The figures for source → target; all zero if it was never found."""
        return self._by_arc.get((source, target)) or LinkFrequency(source, target, 0, 0, 0, self.replicates)

    def measured(self, arcs: Iterable[Arc]) -> list[Arc]:
        """Leaves out arcs at variables that the data lacked, which no replicate could have found."""
        return sorted(arc for arc in arcs if self.variables is None or self.variables.issuperset(arc))

    def lacking(self, arcs: Iterable[Arc], threshold: float = FREQUENT) -> tuple[LinkFrequency, ...]:
        """Frequent links that these arcs have in neither direction."""
        joined = {frozenset(arc) for arc in arcs}
        return tuple(
            link
            for link in self.links
            if link.present >= threshold and frozenset((link.source, link.target)) not in joined
        )

    def unstable_nodes(
        self, arcs: Iterable[Arc], steady: float = STEADY, frequent: float = FREQUENT
    ) -> dict[str, str]:
        """Nodes whose parents in this network are in doubt, the most doubtful first, each with the reason."""
        arcs = self.measured(arcs)
        doubts: list[tuple[float, str, str]] = []
        for source, target in arcs:
            link = self.link(source, target)
            if link.present < steady:
                reason = (
                    f"The link from {source} came back in only {whole_percent(link.present)} of resamples."
                )
                doubts.append((1 - link.present, target, reason))
            elif link.mostly_reversed:
                against = link.backward / link.replicates
                reason = (
                    f"The arc from {source} pointed the other way in {whole_percent(against)} of resamples."
                )
                doubts.append((against, target, reason))
        for link in self.lacking(arcs, frequent):
            share = whole_percent(link.present)
            reason = f"The network lacks a link from {link.source} that {share} of resamples had."
            doubts.append((link.present, link.target, reason))
        reasons: dict[str, str] = {}
        for _, name, reason in sorted(doubts, key=lambda doubt: (-doubt[0], doubt[1:])):
            reasons.setdefault(name, reason)
        return reasons

    def renamed(self, new_names: Mapping[str, str]) -> "Stability":
        """The fingerprints stay as they are."""

        def name(old: str) -> str:
            return new_names.get(old, old)

        links = tuple(replace(k, source=name(k.source), target=name(k.target)) for k in self.links)
        return replace(self, links=links, variables=self.variables and frozenset(map(name, self.variables)))

    def to_json(self) -> dict[str, Any]:
        """Counts, not shares, so that nothing is rounded."""
        links = [
            {"from": k.source, "to": k.target, "forward": k.forward, "backward": k.backward, "open": k.open}
            for k in self.links
        ]
        return {
            "replicates": self.replicates,
            "stopped": self.stopped,
            "data": self.data,
            "knowledge": self.knowledge,
            "settings": asdict(self.settings),
            "variables": None if self.variables is None else sorted(self.variables),
            "links": links,
        }

    @classmethod
    def from_json(cls, saved: Any) -> "Stability":
        replicates = _field(saved, "replicates", int)
        links = tuple(
            LinkFrequency(
                _field(link, "from", str),
                _field(link, "to", str),
                _field(link, "forward", int),
                _field(link, "backward", int),
                _field(link, "open", int),
                replicates,
            )
            for link in _field(saved, "links", list)
        )
        pairs = {frozenset((link.source, link.target)) for link in links if link.source != link.target}
        if replicates < 1 or len(pairs) < len(links) or any(link.found > replicates for link in links):
            raise BNStudioError("The saved stability figures are damaged: their counts do not add up.")
        known = asdict(Settings())
        settings = Settings(**{k: v for k, v in _field(saved, "settings", dict).items() if k in known})
        data, knowledge = _field(saved, "data", str), _field(saved, "knowledge", str)
        names = (
            None if saved.get("variables") is None else frozenset(map(str, _field(saved, "variables", list)))
        )
        return cls(links, replicates, data, knowledge, settings, _field(saved, "stopped", bool), names)


def _field(saved: Any, key: str, kind: type) -> Any:
    value: Any = saved.get(key) if isinstance(saved, Mapping) else None
    if type(value) is not kind or (isinstance(value, int) and value < 0):
        raise BNStudioError(f"The saved stability figures are damaged: “{key}” is missing or wrong.")
    return value
