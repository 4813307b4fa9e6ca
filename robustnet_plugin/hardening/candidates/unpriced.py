"""Listed candidates of which a function has yet to price some."""

import numpy as np

from robustnet_plugin.costs import PriceFunction
from robustnet_plugin.hardening.candidates.listed import Listed
from robustnet_plugin.hardening.deadline import Deadline
from robustnet_plugin.topology import Floats, Ints, Pairs, among, link_keys


class Unpriced(Listed):
    """In itself a list at one price. The true prices are NaN until they have been asked for."""

    def __init__(self, links: Ints, prices: Floats, cost: PriceFunction) -> None:
        super().__init__(links, np.ones(len(links)))
        self._links, self._asked, self._cost = links, prices.copy(), cost
        self.stand_in = self

    @property
    def is_complete(self) -> bool:
        """Whether every link has its price."""
        return not np.isnan(self._asked).any()

    def ask_for(self, links: Ints) -> Floats:
        """The prices of some links, out of turn."""
        wanted = among(link_keys(self._links), np.sort(link_keys(links))) & np.isnan(self._asked)
        self._asked[wanted] = self._cost.between(*self._links[wanted].T)
        prices, known = np.full(len(links), np.inf), self.known()
        is_finite = among(link_keys(links), link_keys(known.links))
        prices[is_finite] = known.price(links[is_finite])
        return prices

    def fill(self, deadline: Deadline, most: int | None = None) -> None:
        """Ask for all other prices, or for so many."""
        places = np.flatnonzero(np.isnan(self._asked))[:most]
        for place, link in zip(places.tolist(), Pairs(self._links[places]), strict=True):
            deadline.check()
            self._asked[place] = self._cost.price(*link)

    def known(self) -> Listed:
        """The links that have been priced."""
        return Listed(self._links, self._asked)
