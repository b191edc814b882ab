"""The words by which tables in common languages mark their headings and their totals."""

import re


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", text.casefold())


def phrase_of(text: str) -> str:
    """Return the words of a heading, without its unit: `Cost (EUR)` is `cost`."""
    return " ".join(words_of(re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", text)))


def _set(text: str) -> frozenset[str]:
    return frozenset(text.casefold().split())


COALITION = _set("""
    coalition coalitions subset subsets koalition coalición coalizione coalizão coalitie koalicja
    коалиция 提携 联盟""")
PLAYER = _set("""
    player players party parties state states country countries name names voter voters member
    members shareholder shareholders group faction district spieler partei fraktion land joueur
    parti pays nom jugador partido país nombre nome partito paese partij naam partia партия страна
    政党 国家 정당""")
COST = _set("cost costs kosten coût coûts coste costo costi custo koszt 費用 成本")
AMOUNT = COST | _set("""
    weight weights seat seats vote votes share shares value values worth population mandates sitze
    stimmen mandate gewicht wert sièges voix poids valeur escaños votos peso valor seggi voti zetels
    stemmen mandaty mandat мест места голосов 議席 席位 의석""")

TOTAL = _set("""
    total totals subtotal sum overall gesamt insgesamt summe gesamtzahl totale totali totaux somme
    suma soma totales totaal totalt summa sammanlagt ialt yhteensä ogółem łącznie celkem összesen
    ukupno toplam jumlah tổng σύνολο итого всего сумма всього усього общо укупно المجموع الإجمالي
    合計 合计 計 総計 总计 總計 总数 共计 합계 총계 계""")
TOGETHER = _set("all alle alt zusammen ensemble som razem spolu kokku skupaj kopā viso разом")
"""These head a total, but they are also the names of parties."""
MAJORITY = _set("""
    majority win mehrheit majorité mayoría maioria maggioranza meerderheid majoritet flertal
    flertall enemmistö większość většina többség çoğunluk πλειοψηφία
    большинство більшість 過半数 过半数 과반""")
QUOTA = _set("""
    quota threshold quorum needed required quote schwelle seuil cuota umbral soglia drempel
    квота""")
FILLER = AMOUNT | _set("""
    of the for a to i in iš no number grand simple absolute qualified electoral winning members
    parties states countries players voters shareholders der die des de du absolue absoluta assoluta
    einfache général general""")
"""The words that may stand beside `total` or `majority` without making a name of it."""

_EDGE_ENDS = _set("""
    source-target source-destination src-dst src-dest src-tgt from-to origin-destination tail-head
    von-nach quelle-ziel source-cible origen-destino origem-destino van-naar""")
EDGE_ENDS = frozenset(tuple(pair.split("-")) for pair in _EDGE_ENDS)
