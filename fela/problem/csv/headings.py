"""A column's heading says what it holds, and in which unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal

from fela.problem.csv import units

Role = Literal[
    "x", "y", "distance", "station", "level", "depth", "east", "north", "pressure", "label", "aside", ""
]

# Each is a list of whole words. A star stands for the rest of a compound, or of a script with no spaces.
_DISTANCE = """offset offs chainage chain ch distance distances dist horizontal along afstand
    *afstand metrering *abstand entfernung *distanz stationierung abscisse abscissa abscisa ascissa
    distancia distanza progressiva progresiva *avstand etaisyys odleglosc vzdalenost tavolsag mesafe
    uzaklik jarak distanta расстояние відстань απόσταση *距離* *距离* *平距* *里程* *거리*"""
# These may number the pegs.
_STATION = "station stations stationing sta stn estacion stazione pk pikett пикет *测点* *測点* *桩号*"
_LEVEL = """z h elevation elevations elev el level levels lvl height heights ht rl altitude alt
    vertical zm nap taw aod ahd asl masl amsl msl navd ngf nhn maaiveld *hoogte *peil niveau *hohe
    *hoehe gok *kote cote altimetrie ordonnee cota altitud altura elevacion elevacao nivel quota
    altezza altitudine *hojd *hojde *hoyde niva korkeus rzedna wysokosc vyska kota magassag kot
    yukseklik elevasi отметка высота висота υψόμετρο *標高* *标高* *高程* *地盤高* *高さ* *표고* *고도*"""
_DEPTH = """*depth* bathy* bgl mbgl bgs mbgs sounding* *diepte* *tiefe* *teufe* flurabstand profond*
    profund* *djup* *dybde* *dyp *syvyys* glebok* hloubka hlbka melyseg derinlik kedalaman adancime
    sugavus gylis dzilums dypi fondaria dubina globina глубин* глибин* дълбочина βάθος عمق עומק
    *深* *깊이* *심도* *수심* *ลึก* sâu गहर*"""
# These mean a depth in a heading, though not in a title.
_BELOW = """dep dpt dpth dtw btoc mbtoc bod mbod below beneath under down downward* thick* cover
    overburden drawdown freeboard cut drop dip onder beneden
    *dikte* unter *machtigkeit* prof epaisseur sous espesor espessura spessore bajo abaixo *厚*"""
_FROM_THE_GROUND = (
    r"(?i)above (ground|surface|bed|tip)|-\s*mv\b|\bb\.g\.[ls]\b|\b[uü]\.? ?gok\b|\bgl ?-|/ ?tn\b"
)
_MAP_GRID = "utm rd wgs etrs epsg mga osgb lambert"
_EAST = """e east easting eastings lon long lng longitude longitud rechtswert ost ostwert oost est
    este leste восток *経度* *经度* *东*"""
_NORTH = """n north northing northings lat latitude latitud hochwert nord nordwert noord norte север
    *緯度* *纬度* *北*"""
_PRESSURE = "u uw p pw pp pwp pore pressure porepressure waterspanning porenwasserdruck *間隙水圧*"
_NUMBERING = """id fid oid objectid pointid no nr num number numero *nummer index idx seq order code
    codigo codice name naam nom nombre nome номер *番号* *序号* *点号* *编号* *点名*"""
_LABEL = """point points pt pnt punt punkt punto ponto pkt peg node vertex row line part profile
    profiel profil section feature layer type class desc description note notes remark remarks
    comment comments omschrijving opmerking bemerkung beschreibung date datum time year точка"""
# Measures that are neither a place along the section nor a level, whatever other words they come with.
_ASIDE = """slope gradient angle bearing azimuth aspect accuracy precision error sd std stdev sigma
    rms hrms vrms pdop hdop vdop quality satellites instrument antenna target staff rod reading
    backsight foresight bs fs diff difference delta change gain loss rise dx dy dz dh δ* partial previous
    interval increment segment settlement displacement helling neigung steigung gefalle *differenz*
    *verschil* *unterschied* schrag* pente denivele* pendiente desnivel parcial pendenza dislivello
    parziale parz partiel* spacing teilstrecke einzel* tussen* уклон *勾配* *坡度* *差* *斜距* *単距離*
    *区間距離* *点間距離* druckhohe drukhoogte"""
# These leave no doubt what the rest of a heading means. "Water level" may not be the level that is wanted.
_PLAIN = """x y ground surface terrain existing top reduced coordinate coordinates coord value point pos
    position of in above sea datum cumulative total"""
_PLAIN_PRESSURE = "water value active steady in"
_SUMS = """total totals subtotal sum average avg mean totaal gemiddelde summe gesamt mittelwert
    somme moyenne suma promedio soma totale somma summa yhteensa razem celkem toplam jumlah итого
    всего 合計 合计 总计 平均 합계"""
_EXTREMES = "min max minimum maximum median count"


def _folded(text: str) -> str:
    """Put text in lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(str.maketrans("øłı", "oli")))
    return "".join(each for each in letters if not unicodedata.combining(each))


def words_of(text: str) -> list[str]:
    """GroundLevel and ground_level are two words each."""
    return re.findall(
        r"[^\W\d_]+", _folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=\bm)(?=[A-Z]{2})", " ", text))
    )


@cache
def _pattern(vocabulary: str) -> re.Pattern[str]:
    return re.compile("|".join(_folded(vocabulary).replace("*", ".*").split()))


def _among(words: list[str], *vocabularies: str) -> list[bool]:
    return [any(_pattern(each).fullmatch(word) for each in vocabularies) for word in words]


def is_sum(cell: str) -> bool:
    """Whether it labels a row of totals or means."""
    words = [word for word in words_of(cell) if word not in ("grand", "length")]
    return bool(words) and all(_among(words, _SUMS))


def speaks_of_depth(title: str) -> bool:
    return any(_among(words_of(title), _DEPTH))


def known_words(text: str) -> int:
    return sum(_among(words_of(text), _DISTANCE, _STATION, _LEVEL, _DEPTH, _EAST, _NORTH, _PRESSURE))


def is_extreme(cell: str) -> bool:
    return _among(words_of(cell), _EXTREMES) == [True]


@dataclass(frozen=True)
class Heading:
    """A heading is a column's `name`, and what the rows `under` it add, such as a unit."""

    name: str
    under: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.under})" if self.under else self.name

    @cached_property
    def words(self) -> list[str]:
        return words_of(units.without_units(str(self)))

    @property
    def length_unit(self) -> str:
        return next(iter(units.lengths(str(self))), "")

    @property
    def plain(self) -> bool:
        """Whether every word outside its brackets is understood."""
        words = words_of(units.without_units(re.sub(r"[(\[].*", "", self.name)))
        if self.role == "pressure":
            return all(_among(words, _PRESSURE, _PLAIN_PRESSURE))
        return all(_among(words, _DISTANCE, _STATION, _LEVEL, _PLAIN))

    @cached_property
    def role(self) -> Role:
        """What its words say that the column holds. It is empty if they aren't understood."""
        # A lone letter counts only by itself: the n of "m ü. N.N." is no northing.
        words = [word for word in self.words if len(word) > 1 or not word.isascii()]
        letters = [word for word in self.words if word not in words]
        words += letters[:1] if all(_among(words, _PLAIN)) else [it for it in letters if it in "xyz"]

        def says(vocabulary: str) -> bool:
            return any(_among(words, vocabulary))

        labels = _among(words, _NUMBERING, _LABEL, _STATION)
        if says(f"{_DEPTH} {_BELOW}") or re.search(_FROM_THE_GROUND, str(self)):
            return "depth"
        if says(_ASIDE) or re.search(r"(?i)3d.?(dist|len)|(dist|len)\w*.?3d", self.name):
            return "aside"
        if self.name == "#" or (words and all(labels) and (says(_NUMBERING) or not says(_STATION))):
            return "label"
        found: list[tuple[bool, Role]] = [
            (says(_PRESSURE), "pressure"),
            (says(_LEVEL) and says(f"{_DISTANCE} {_STATION}"), ""),
            (says(_LEVEL), "level"),
            (says(_DISTANCE), "distance"),
            (says(_STATION), "station"),
            (says(_EAST) or (says(_MAP_GRID) and says("x")), "east"),
            (says(_NORTH) or (says(_MAP_GRID) and says("y")), "north"),
            (says("x x座標 x坐标"), "x"),
            (says("y y座標 y坐标"), "y"),
            (says("ground surface terrain"), "level"),
        ]
        return next((role for holds, role in found if holds), "")
