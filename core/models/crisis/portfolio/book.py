"""A portfolio of matched firms in some economy: their exact figures, and how they move."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array, IntArray

from ..capital_structure.claims import Claims, Valuation
from ..capital_structure.mesh import build_mesh
from ..capital_structure.policies import solve_policies
from ..economy import MONTHS
from ..firm import Firm, asset_multiples
from ..pricing.credit import BENCHMARK_MATURITY, LONGEST_MATURITY, MEASURES, Credit, Measure
from .defaults import MARKS, Rules, Singles, mark_coverages
from .kinds import Kind
from .matching import Match
from .positions import Positions

YEARLY = range(MONTHS, LONGEST_MATURITY + 1, MONTHS)


class Priced(NamedTuple):
    """Each firm's exact figures, as fractions. Further axes are by maturity, from 1 to 10 years."""

    leverage: Array
    volatility: Array
    default_probability: Array
    """Over five years, under P and Q."""
    cds_in_crisis: Array
    protection: Array
    """The price of its losses."""
    premium: Array
    """The price of one unit for each month that it survives."""
    loss: Array
    loss_q: Array
    loss_in_crisis: Array
    """Its expected loss under P, under Q, and under P if a crisis begins now."""

    @property
    def cds(self) -> Array:
        return MONTHS * self.protection / np.where(self.premium > 0, self.premium, np.nan)


@dataclass(frozen=True)
class Book:
    """Firms that were matched in one economy, as they stand in it or in another."""

    matches: Sequence[Match | NoSolutionError]
    weights: Array
    """Those of the file."""
    state: int
    credit: Credit
    """That of the model's own firm, whose `claims` set policies and whose `firm` sets prices."""
    elsewhere: bool = False
    """Whether the policies are for another economy than the matches were."""
    report: Callable[[float], None] = lambda _: None
    refusals: dict[int, NoSolutionError] = field(default_factory=dict)
    """Filled in as firms are priced: those whose kind has no solution in this economy."""

    def credit_of(self, match: Match) -> Credit:
        if match.kind == Kind():
            return self.credit
        base = self.credit.claims.firm
        firm = match.kind.of(base)
        claims = _solved(firm, match) if self.elsewhere else _valued(firm, match)
        priced = firm if self.credit.firm is base else match.kind.of(self.credit.firm, like=base)
        return Credit(claims, priced, self.credit.flat_loss)

    def kinds(self) -> Iterator[tuple[IntArray, Positions]]:
        """The firms of each kind, with their places in the file. Each kind is valued afresh, as
        keeping thousands of solutions would take gigabytes."""
        groups: dict[Kind, dict[int, Match]] = {}
        for index, match in enumerate(self.matches):
            if isinstance(match, Match):
                groups.setdefault(match.kind, {})[index] = match
        for done, group in enumerate(groups.values()):
            self.report(done / len(groups))
            try:
                credit = self.credit_of(next(iter(group.values())))
            except NoSolutionError as error:
                self.refusals.update(dict.fromkeys(group, error.with_traceback(None)))
                continue
            x, book = np.array([(match.x, match.book_debt) for match in group.values()]).T.copy()
            yield np.array(list(group)), Positions(credit, self.state, x, book)

    @cached_property
    def _tables(self) -> tuple[Priced, dict[str, Array]]:
        count, crisis = len(self.matches), self.credit.firm.economy.chain.onset
        tables: dict[str, Array] = {}
        for places, firms in self.kinds():
            figures = _priced(firms, crisis)._asdict() | _motion(firms)
            for name, values in figures.items():
                if name not in tables:
                    tables[name] = np.full((count, *values.shape[1:]), np.nan)
                tables[name][places] = values
        if not tables:
            first = next(iter(self.unpriced.values()))
            raise NoSolutionError(
                "no-such-firm", f"None of the firms can be matched. The first: {first}"
            )
        return Priced(*(tables.pop(name) for name in Priced._fields)), tables

    @property
    def priced(self) -> Priced:
        return self._tables[0]

    @property
    def unpriced(self) -> dict[int, NoSolutionError]:
        """Why each blank firm is blank, by its place in the file. Ask for `priced` first."""
        unmatched = {
            i: each for i, each in enumerate(self.matches) if isinstance(each, NoSolutionError)
        }
        return dict(sorted((unmatched | self.refusals).items()))

    @cached_property
    def held(self) -> IntArray:
        """The places of the firms in the portfolio: those that are priced and have weight."""
        held = np.flatnonzero(~np.isnan(self.priced.loss[:, 0]) & (self.weights > 0))
        if not len(held):
            raise NoSolutionError(
                "no-such-firm", "None of the firms that have weight can be matched."
            )
        return held

    def mean(self, figures: Array) -> Array:
        """The portfolio's weighted mean of a figure of each firm."""
        return np.average(figures[self.held], axis=0, weights=self.weights[self.held])

    def rules(self, measure: Measure) -> Rules:
        table: dict[str, Any] = {
            name: values[self.held].T.astype(np.float32, order="C")
            for name, values in self._tables[1].items()
        }
        drifts = {name: table.pop(name) for name in MEASURES}
        weight, flat = self.weights[self.held], self.credit.flat_loss
        return Rules(
            drifts[measure],
            **table,
            weight=weight / weight.sum(),
            flat_loss=np.nan if flat is None else flat,
        )

    def cds_marks(self) -> Singles:
        """The log of each held firm's five-year rate, laid out as `defaults.simulate` asks."""
        count = len(self.credit.firm.states)
        held = {place: row for row, place in enumerate(self.held.tolist())}
        marks = np.empty((len(held), count + 1, count, MARKS), np.float32)
        for places, firms in self.kinds():
            claims, rows = firms.credit.claims, [held[p] for p in places.tolist() if p in held]
            books = np.append(claims.book_debt, firms.book_debt[0]).repeat(MARKS)
            for state, (low, _, high) in enumerate(zip(*claims.thresholds, strict=True)):
                x = np.tile(mark_coverages(low, high), count + 1)
                rates = Positions(firms.credit, state, x, books).cds([BENCHMARK_MATURITY])
                marks[rows, :, state] = np.log(rates.clip(1e-12)).reshape(count + 1, MARKS)
        return marks


def _valued(firm: Firm, match: Match) -> Claims:
    return Valuation(
        firm, asset_multiples(firm), build_mesh(match.thresholds, firm.volatility)
    ).claims


def _solved(firm: Firm, match: Match) -> Claims:
    try:
        return solve_policies(firm, near=match.thresholds).claims
    except NoSolutionError:
        return solve_policies(firm).claims


def _priced(firms: Positions, crisis: int) -> Priced:
    in_crisis = (
        firms if firms.credit.firm.economy.chain.crises[firms.state] else firms.moved_to(crisis)
    )
    return Priced(
        firms.leverage(),
        firms.volatility(),
        np.hstack([firms.default_probability(m, [BENCHMARK_MATURITY]) for m in MEASURES]),
        in_crisis.cds([BENCHMARK_MATURITY])[:, 0],
        *firms.legs("priced", YEARLY),
        *(
            each.legs(m, YEARLY)[0]
            for each, m in zip((firms, firms, in_crisis), (*MEASURES, "actual"), strict=True)
        ),
    )


def _motion(firms: Positions) -> dict[str, Array]:
    """The fields of `Rules`, with a row for each firm, and a drift under each measure."""
    claims, firm = firms.credit.claims, firms.credit.firm
    by_state = {
        "actual": firm.drift,
        "risk_neutral": firm.risk_neutral.drift,
        "shared": firm.systematic_vol,
        "own": firm.idiosyncratic_vol,
        **claims.thresholds._asdict(),
        "recovery": (1 - firm.bankruptcy_cost) * claims.assets,
        "new_face": claims.face_value,
    }
    today = {"x": firms.x, "face": firms.book_debt + claims.firm.terms.coupon}
    return {name: np.tile(values, (len(firms.x), 1)) for name, values in by_state.items()} | today
