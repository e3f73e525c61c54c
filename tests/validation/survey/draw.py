"""Random choices that a seed fixes."""

import random
from typing import Sequence, TypeVar

Option = TypeVar("Option")


def rounded(value: float) -> float:
    return float(f"{value:.3g}")


class Draw:
    """Built on random() alone, the one method whose sequence Python keeps between releases."""

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.fraction = random.Random(seed).random

    def between(self, least: float, most: float) -> float:
        return rounded(least + (most - least) * self.fraction())

    def scale(self, least: float, most: float) -> float:
        """Even in the logarithm."""
        return rounded(least * (most / least) ** self.fraction())

    def chance(self, probability: float) -> bool:
        return self.fraction() < probability

    def choice(self, options: Sequence[Option]) -> Option:
        return options[int(len(options) * self.fraction())]

    def whole(self, least: int, most: int) -> int:
        return self.choice(range(least, most + 1))
