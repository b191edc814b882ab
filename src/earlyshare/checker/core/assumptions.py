"""A user-defined axiom. Its rows are taken as the file lists them, and the sentence says so."""

from collections.abc import Iterable, Iterator

from .game import Game
from .mechanisms import Mechanism
from .reading import Json, Number, listed, number, require
from .rows import SENSES, Name, Row, Terms, at_places, read_name, read_places, read_terms
from .symmetry import Classes, Order, images, lies_within, representative


class ListedRows:
    """Rows that are written out one by one, with names of players and no known symmetry."""

    def __init__(self, game: Game, axiom: str, record: Json) -> None:
        self.classes = game.alone
        self._rows: dict[Name, Row] = {}
        for row in listed(record):
            name = read_name(game, row)
            require(name.axiom == axiom and name not in self._rows, "an assumption is misnamed")
            self._rows[name] = _row(read_terms(game, row["terms"]), row)
        game.work.notice(_numbers_in(self._rows.values()))

    def row(self, name: Name) -> Row | None:
        return self._rows.get(name)

    def rows(self, up_to: Classes) -> Iterator[Row]:
        return iter(self._rows.values())

    def rows_to_test(self, mechanism: Mechanism) -> Iterator[Row]:
        return iter(self._rows.values())


class GroupedRows:
    """Rows that are written once, by place, for a group of orders.

    With a symmetry, each order stands for all its images. That defines the axiom, so swaps within
    `classes` map its rows onto themselves, as Lemma 4 needs.
    """

    def __init__(self, game: Game, record: Json) -> None:
        self._game = game
        self.classes = game.alone
        if "symmetry" in record:
            self.classes = game.symmetry(record["symmetry"], game.everyone)
        self._representative = representative(self.classes, game.work)
        self._by_order: dict[Order, list[Row]] = {}
        self._groups: list[tuple[list[Order], list[Row]]] = []
        for group in listed(record["groups"]):
            rows = [_row(_terms_by_place(row["terms"]), row) for row in listed(group["rows"])]
            orders = list(map(game.players, listed(group["orders"])))
            last = max((max(places) for row in rows for (places, _), _ in row.terms), default=-1)
            require(all(last < len(p) for p in orders), "a row names a place beyond its order")
            self._groups.append((orders, rows))
            for order in orders:
                is_new = order not in self._by_order
                require(is_new and self._representative(order) == order, "an order is misplaced")
                self._by_order[order] = rows
        game.work.notice(_numbers_in(row for _, rows in self._groups for row in rows))

    def row(self, name: Name) -> Row | None:
        rows = self._by_order.get(self._representative(name.order), [])
        if name.number not in range(1, len(rows) + 1):
            return None
        return self._placed(rows[name.number - 1], name.order)

    def rows(self, up_to: Classes) -> Iterator[Row]:
        """Yield every row, though images under swaps within `up_to` may be left out."""
        for orders, rows in self._groups:
            for order in self._with_images(orders, up_to):
                yield from (self._placed(row, order) for row in rows)

    def rows_to_test(self, mechanism: Mechanism) -> Iterator[Row]:
        """Yield enough rows that the mechanism satisfies them all if it satisfies these.

        Two orders of a group pass or fail together if it pays alike wherever their rows look.
        """
        game, symmetry = self._game, mechanism.classes(self._game.everyone)
        for orders, rows in self._groups:
            looked_at = {places for row in rows for (places, _), _ in row.terms}
            cases: dict[object, Order] = {}
            for order in self._with_images(orders, symmetry):
                game.work.spend(4 + len(looked_at) * len(order) * mechanism.price)
                paid = tuple([mechanism.at(at_places(order, places)) for places in looked_at])
                cases.setdefault(paid, order)
            yield from (self._placed(row, order) for order in cases.values() for row in rows)

    def _with_images(self, orders: list[Order], up_to: Classes) -> Iterable[Order]:
        self._game.work.spend(self._game.n)
        if lies_within(self.classes, up_to):
            return orders
        return (image for p in orders for image in images(p, self.classes, self._game.work))

    def _placed(self, row: Row, order: Order) -> Row:
        self._game.work.spend(4 + len(row.terms) * (2 + len(order) // 4))
        terms = [((at_places(order, places), k), a) for (places, k), a in row.terms]
        return Row(terms, row.sense, row.rhs)


Assumption = ListedRows | GroupedRows


def read_assumption(game: Game, axiom: str, record: Json) -> Assumption:
    if isinstance(record, dict):
        return GroupedRows(game, record)
    return ListedRows(game, axiom, record)


def _terms_by_place(record: Json) -> Terms:
    return [
        ((read_places(places), places.index(place)), number(coefficient))
        for coefficient, places, place in listed(record)
    ]


def _row(terms: Terms, record: Json) -> Row:
    require(record["sense"] in SENSES, "an assumption has no known sense")
    return Row(terms, record["sense"], number(record["rhs"]))


def _numbers_in(rows: Iterable[Row]) -> set[Number]:
    return {x for row in rows for x in (row.rhs, *(a for _, a in row.terms))}
