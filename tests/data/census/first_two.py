from fractions import Fraction


def first_two(game, order):
    paid = game.critical_players(order)[:2]
    return {player: Fraction(1, len(paid)) for player in paid}
