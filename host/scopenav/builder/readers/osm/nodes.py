"""What the tagged nodes of OpenStreetMap's ways mean: barriers, waits, exits, mini-roundabouts."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ....base.arrays import Integers
from ....profiles import Access, Profile
from ...roads.lines import Waits
from .extract import Extract
from .opl import parse_tags
from .words import Words, destination_sign, road_numbers

_KEYS = ("highway", "ref", "exit_to", "stop", "direction", "traffic_signals:direction")
_SIGNS = ("stop", "give_way")
_FACINGS = {"forward": 1, "backward": -1}
_SENSES = {"clockwise": 1, "anticlockwise": -1, "counterclockwise": -1}

Tags = dict[str, str]
_Scalar = TypeVar("_Scalar", bound=np.generic)


def wanted_nodes(profile: Profile) -> tuple[set[str], set[str]]:
    """Returns the keys that mark a node as worth reading, and all that are read of such a node."""
    needed = (condition.needed for condition, _ in profile.delays.nodes)
    limits = profile.circumstances.vehicle.limits(on_barrier=True)
    marks = {"barrier", "highway", *limits, *(term.key for term in needed if term)}
    marks |= {"ford"} & profile.node_keys()
    return marks, marks | profile.node_keys() | set(_KEYS)


class TaggedNodes:
    """Nodes are known by their ids until `keep_only`. Each distinct set of tags is judged once."""

    def __init__(self, extract: Extract) -> None:
        ids, tag_set = extract.node_ids.take(), extract.node_tags.take()
        order = np.lexsort((~extract.node_versions.take(), ids))
        newest = order[np.unique(ids[order], return_index=True)[1]]
        self._node: Integers = ids[newest]
        used, self._tag_set = np.unique(tag_set[newest], return_inverse=True)
        texts = extract.node_tag_sets.texts()
        self._tags = [parse_tags(texts[index]) for index in used.tolist()]

    def keep_only(self, node_ids: Integers) -> None:
        """From now on, nodes are known by their places among these."""
        node = node_ids[:-1].searchsorted(self._node)
        is_kept = node_ids[node] == self._node
        self._node = node[is_kept]
        used, self._tag_set = np.unique(self._tag_set[is_kept], return_inverse=True)
        self._tags = [self._tags[index] for index in used.tolist()]

    def avoided(self, profile: Profile) -> Integers:
        return self._node[self._judged(profile.avoids_node, np.bool_)]

    def barriers(self, profile: Profile) -> tuple[Integers, Integers]:
        """Returns the nodes that let no one pass, and those that let no through traffic pass."""
        access = self._judged(profile.barrier, np.int8)
        return self._node[access == Access.NO], self._node[access == Access.DESTINATION]

    def waits(self, profile: Profile) -> Waits:
        seconds = self._judged(profile.wait, np.float32)
        kept = seconds > 0
        return Waits(
            self._node[kept],
            seconds[kept],
            facing=self._judged(_facing, np.int8)[kept],
            is_approach=self._judged(lambda tags: tags.get("highway") in _SIGNS, np.bool_)[kept],
            spares_greatest=self._judged(_spares_greatest, np.bool_)[kept],
        )

    def exits(self, words: Words) -> tuple[Integers, Integers, Integers]:
        """Returns the nodes of motorway exits, with their numbers and destinations."""
        kept = self._are("motorway_junction")

        def column(text_of: Callable[[Tags], str]) -> Integers:
            sets = self._tag_set[kept].tolist()
            return np.array([words.number_if_any(text_of(self._tags[i])) for i in sets], np.int32)

        numbers = column(lambda tags: road_numbers(tags.get("ref", "")))
        return self._node[kept], numbers, column(destination_sign)

    def mini_roundabouts(self) -> tuple[Integers, NDArray[np.int8]]:
        kept = self._are("mini_roundabout")
        sense = self._judged(lambda tags: _SENSES.get(tags.get("direction", ""), 0), np.int8)
        return self._node[kept], sense[kept]

    def _are(self, highway: str) -> NDArray[np.bool_]:
        return self._judged(lambda tags: tags.get("highway") == highway, np.bool_)

    def _judged(self, judge: Callable[[Tags], float], kind: type[_Scalar]) -> NDArray[_Scalar]:
        return np.array([judge(tags) for tags in self._tags], kind)[self._tag_set]


def _facing(tags: Tags) -> int:
    return _FACINGS.get(tags.get("traffic_signals:direction") or tags.get("direction", ""), 0)


def _spares_greatest(tags: Tags) -> bool:
    return tags.get("highway") in (*_SIGNS, "crossing") and tags.get("stop") != "all"
