"""What a column's heading says of its role and its unit, in English, Spanish, Portuguese or French.

Names are only half of the evidence. `meaning` also judges a column by its values.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from centrum.formats.tables.units import measure_of, plain_words, unit_named

_BRACKETS = re.compile(r"\s*[(\[]([^)\]]*)[)\]]\s*$")
_LAST_WORD = re.compile(r"(?:[\s_.,/-]+(?:in|en|em))?[\s_.,/-]+([^\W\d_]+)[\s_.]*$", re.IGNORECASE)
_JOINED = re.compile(
    r"(?:(?<=[A-Z]{2})|(?<=(?i:len|age))|(?<=(?i:wt|tl|fl))|(?<=(?i:length|weight|radius)))"
    r"((?i:mm|cm|kg|days|months|years|yrs))$"
)
_AGE = "age ages edad idade"
_ANIMAL = "specimen fish shark animal ray skate individual ind indiv"
# The short and long names of each kind of length.
LENGTH_KINDS = {
    "TL": "tl total_length length_total tot_length lt ct longitud_total largo_total talla_total "
    "comprimento_total longueur_totale",
    "STL": "stl stretched_total_length stretch_total_length",
    "FL": "fl fork_length length_fork sfl lf lh cf longitud_furcal longitud_horquilla "
    "comprimento_furcal longueur_fourche longueur_a_la_fourche",
    "PCL": "pcl precaudal_length lpc cpc longitud_precaudal comprimento_precaudal",
    "DW": "dw disc_width disk_width wd ad ancho_de_disco ancho_disco largura_do_disco "
    "largura_disco largeur_du_disque",
    "DL": "dl disc_length disk_length longitud_del_disco longitud_de_disco comprimento_do_disco "
    "longueur_du_disque",
    # The disc's width in Portuguese and French, but its length in Spanish.
    "LD": "ld",
    "SL": "sl standard_length ls longitud_estandar comprimento_padrao longueur_standard",
}
_BAND = "band ring annulus annuli anu ann banda anillo anel bande anneau marca"
_RADIUS = "radius rad radio raio rayon"
_NUMBERED = {
    "radius": re.compile(rf"(?:{'|'.join(f'r {_BAND} {_RADIUS}'.split())})(\d+)"),
    "increment": re.compile(r"(?:inc|incr|increment|incremento|growth)(\d+)"),
}


@dataclass(frozen=True)
class Role:
    """What a column may hold, and the option that names it.

    `names` are lists of whole headings, the surest list first. Failing those, a heading fits that
    has one of `words` and none of `but_not`.
    """

    names: Sequence[str]
    option: str = ""
    words: str = ""
    but_not: str = ""
    measure: str = ""

    @cached_property
    def _ranks(self) -> dict[str, int]:
        lists = reversed(list(enumerate(self.names)))
        return {key(name): rank for rank, names in lists for name in names.split()}

    def rank(self, heading: str) -> int | None:
        """Say how well a heading fits: 0 is best, and None is not at all."""
        bare, unit = split_unit(heading)
        if (rank := self._ranks.get(key(heading), self._ranks.get(key(bare)))) is not None:
            return rank
        words = set(words_of(bare))
        fits = words & set(self.words.split()) and not words & set(self.but_not.split())
        wrong_unit = unit and measure_of(unit) != self.measure
        return len(self.names) if fits and not wrong_unit else None


def _each(firsts: str, seconds: str) -> str:
    return " ".join(f"{a}_{b}" for a in firsts.split() for b in seconds.split())


_SPANS = "years months days time anos meses dias tiempo tempo annees mois jours temps"
_AT_LIBERTY = "at_liberty at_large free en_libertad em_liberdade en_liberte"
_NUMBER_OF, _COUNTED = "n no num number number_of no_of", "fish animals sharks individuals ind obs"
_NOT_A_VALUE = "sd se cv var min max error type unit units method source comment comments notes id"
_NOT_THE_BODY = (
    "clasper claspers otolith vertebra vertebral centrum spine gonad liver stomach uterus testis "
    "ovary head fin tail embryo pup egg oviducal vessel net line haul gutted dressed"
)
_AT_RELEASE = (
    "release at_release of_release rel tag tagging at_tagging mark marking injection initial "
    "marcado de_marcado marcaje de_marcaje liberacion de_liberacion marcacao de_marcacao "
    "marquage de_marquage au_marquage"
)
_AT_RECAPTURE = (
    "recapture at_recapture of_recapture recap rec recaptura de_recaptura de_recapture "
    "a_la_recapture"
)
_LENGTH, _WHEN = (
    "length len tl fl pcl dw ld ad lt lf lh ct talla longitud comprimento longueur",
    "date time fecha data",
)
ROLES: dict[str, Role] = {
    "id": Role(
        [
            f"id specimen {_each(_ANIMAL, 'id no num number code')} {_each('id', _ANIMAL)} sample_id",
        ]
    ),
    "sex": Role(["sex", "sexo sexe gender genero"], words="sex sexo sexe", but_not="ratio"),
    "length": Role(
        [
            "length_at_capture",
            "length lencap tl total_length stl stretched_total_length fl fork_length pcl "
            "precaudal_length dw disc_width",
            " ".join(LENGTH_KINDS.values())
            + " len lngt lgth l lc talla longitud largo comprimento longueur taille size tamano",
        ],
        "--length",
        words="length lengths len lngt tl fl pcl dw talla tallas longitud comprimento longueur",
        but_not=f"{_NOT_A_VALUE} {_NOT_THE_BODY} birth maturity code no cano hlno",
        measure="length",
    ),
    "mid_length": Role(
        [
            "mid_length midlengths ml mid midpoint length_mid class_mid class_midpoint "
            "marca_de_clase ponto_medio centre_de_classe"
        ],
        measure="length",
    ),
    "weight": Role(
        [
            "weight mass total_weight",
            "wt wgt w tw bw wt_total peso peso_total pt poids poids_total masse masa massa",
        ],
        "--weight",
        words="weight wt wgt mass peso poids",
        but_not=f"{_NOT_A_VALUE} {_NOT_THE_BODY} catch sample",
        measure="weight",
    ),
    "date": Role(
        [
            "capture_date",
            "date",
            "catch_date date_of_capture date_caught collection_date sample_date sampling_date",
            "fecha fecha_de_captura fecha_captura data data_de_captura date_de_capture",
        ],
        "--date",
        words="date fecha",
        but_not="read reading aged ageing aging birth entry entered processed cut lectura tag "
        "tagging release mark marked modified created",
    ),
    "year": Role(["year", "yr ano anio annee capture_year sample_year"]),
    "month": Role(["month", "mon mes mois capture_month sample_month"]),
    "day": Role(["day", "dia jour"]),
    "maturity": Role(
        ["maturity", "mature", "maturity_stage", "mat madurez maturidade maturacao maturite"],
        "--maturity",
        words="maturity madurez maturidade maturacao maturite",
        but_not="age length edad idade talla comprimento",
    ),
    "age": Role(
        [
            "age",
            f"ages edad idade {_each('final agreed consensus best', 'age')} "
            f"{_each(_AGE, 'final agreed consensus consenso')}",
        ],
        "--age",
        words=_AGE,
        but_not=f"{_NOT_A_VALUE} band other maturity reader readability confidence structure "
        "date quality code",
        measure="time",
    ),
    "count": Role(
        [
            "count",
            "agecap",
            "band_count bands band_pairs rings ring_count annuli n_bands n_rings anillos bandas "
            "aneis conteo contagem comptage",
        ],
        "--count",
    ),
    "reader": Role(
        ["reader", "reading", "ager age_reader reader_id reader_name read_by lector leitor lecteur"]
    ),
    "round": Role(
        ["round", "read_no read_number reading_no reading_number replicate rep ronda rodada"]
    ),
    "frequency": Role(
        [
            "catch frequency freq frequencies frecuencia frec frequencia frequence effectif "
            "effectifs tally abundance abundancia captura capturas individuals individuos "
            f"individus numbers caught {_each(_NUMBER_OF, _COUNTED)} "
            "fish_count number_at_length number_at_age no_at_length no_at_age canoatlngt hlnoatlngt "
            "noatalk absolute_frequency frecuencia_absoluta frequencia_absoluta frequence_absolue"
        ],
        "--frequency",
    ),
    "band": Role([f"{_BAND} band_number band_no ring_number ring_no"]),
    "radius": Role([f"{_RADIUS} band_radius ring_radius annulus_radius ri"], measure="length"),
    "increment": Role(["inc increment incremento increment_width"], measure="length"),
    "edge_radius": Role(
        [
            "edge_radius radcap radius_at_capture total_radius centrum_radius cr vertebral_radius "
            "vertebra_radius vr",
            "rc rv rt radio_total radio_vertebral raio_total raio_vertebral raio_da_vertebra "
            "rayon_total rayon_vertebral otolith_radius scale_radius",
        ],
        measure="length",
    ),
    "birth_radius": Role(
        [
            "birth_radius birth_mark birth_mark_radius birth_band birth_ring natal_ring bm "
            "marca_de_nacimiento marca_de_nascimento marque_de_naissance"
        ],
        measure="length",
    ),
    "edge_type": Role(["edge_type", "edge borde borda bord tipo_de_borde"]),
    "release_length": Role(
        [f"{_each(_AT_RELEASE, _LENGTH)} {_each(_LENGTH, _AT_RELEASE)} l1"], measure="length"
    ),
    "recapture_length": Role(
        [f"{_each(_AT_RECAPTURE, _LENGTH)} {_each(_LENGTH, _AT_RECAPTURE)} l2"], measure="length"
    ),
    "release_date": Role(
        [f"{_each(_AT_RELEASE, _WHEN)} {_each(_WHEN, _AT_RELEASE)} released tagged"]
    ),
    "recapture_date": Role(
        [f"{_each(_AT_RECAPTURE, _WHEN)} {_each(_WHEN, _AT_RECAPTURE)} recaptured"]
    ),
    "years": Role(
        [
            _each(_SPANS, _AT_LIBERTY),
            "years days dt liberty",
        ]
    ),
    "bands_after_mark": Role(
        [
            _each(
                "bands_after bands_beyond band_pairs_after bands_since bands_post "
                "bandas_despues_de bandas_tras bandas_apos bandes_apres",
                "mark tag otc calcein marca marque",
            )
        ]
    ),
    "maternal": Role(
        [
            "maternal maternity maternal_condition",
            "pregnant gravid prenada gravida gestante gravide",
        ]
    ),
    "litter": Role(
        [
            "litter litter_size pups embryos n_pups n_embryos camada ninhada "
            "embriones embrioes embryons portee"
        ]
    ),
    "latitude": Role(["latitude lat latitud decimal_latitude"]),
    "longitude": Role(["longitude lon long lng decimal_longitude"]),
    "mir": Role(["mir", "marginal_increment_ratio"]),
}
# These name the animals only if their values bear that out.
MAYBE_IDS = Role(
    [f"{_ANIMAL} individuo individu ejemplar exemplar especimen tiburon tubarao requin pez peixe"],
    words="id tag code codigo label sample muestra amostra echantillon name nombre serial voucher",
    but_not="species sex site station haul cruise trip vessel gear area reader event",
)
# These may count animals, or number the rows, or count bands.
MAYBE_COUNTS = Role(["n no num number count counts nb nombre numero cantidad quantidade qty total"])
# These hold whole numbers that count no animals.
NO_COUNTS = Role(
    [],
    words="stage estadio site station haul set tow trip cruise depth area zone region lake species "
    "quality readability confidence conf score grade difficulty code group batch box slide "
    "vertebra section cohort quarter season week gear mesh lat lon long latitude longitude sd se "
    "percent cumulative simulated relative relativa proportion",
)


@lru_cache(maxsize=2**12)
def key(heading: str) -> str:
    """Return what two spellings of one heading have in common."""
    return "".join(plain_words(heading.replace("#", " no ").replace("%", " percent "))) or heading


def words_of(heading: str) -> tuple[str, ...]:
    """Return a heading's words, also where only a capital or a digit divides them."""
    divided = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", heading)
    return plain_words(divided.replace("%", " percent "))


@lru_cache(maxsize=2**12)
def split_unit(heading: str) -> tuple[str, str]:
    """Return a heading without its unit or its brackets, and that unit; "" if it gives none.

    Examples
    --------
    >>> split_unit("Length (FL, cms)"), split_unit("Wt kg"), split_unit("EdadMeses")
    (('Length', 'cm'), ('Wt', 'kg'), ('Edad', 'months'))
    """
    if (inside := _BRACKETS.search(heading)) and inside.start():
        units = [unit for word in plain_words(inside[1]) if (unit := unit_named(word))]
        bare, own = split_unit(heading[: inside.start()])
        # The last, since the "in" of "(in cm)" is no inch.
        return bare, units[-1] if units else own
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][A-Za-z]*$)", " ", heading)
    for text, pattern in ((heading, _JOINED), (heading, _LAST_WORD), (spaced, _LAST_WORD)):
        if (last := pattern.search(text)) and last.start() and (unit := unit_named(last[1])):
            bare = text[: last.start()]
            # "Capture year" and "reader_d" have no unit; only an age has one of time.
            if measure_of(unit) != "time" or set(words_of(bare)) & set(_AGE.split()):
                return bare, unit
    return heading, ""


def bare_name(heading: str) -> str:
    """Return a heading without its unit: "FL" for "FL (cm)"."""
    return split_unit(heading)[0]


def unit_of(heading: str) -> str:
    """Return the unit in a heading, or "": "cm" for "FL (cm)"."""
    return split_unit(heading)[1]


def length_kind(label: str) -> str:
    """Return "FL" for a label such as "Fork length (cm)", and "" if it names no kind."""
    words = f"_{'_'.join(words_of(bare_name(label)) + words_of(label))}_"
    found = (
        (len(name), kind)
        for kind, names in LENGTH_KINDS.items()
        for name in names.split()
        if f"_{name}_" in words or key(name) == key(bare_name(label))
    )
    return max(found, default=(0, ""))[1]


def numbered(heading: str, what: str) -> int | None:
    """Return 3 for a heading such as "Band 3 (mm)", if it is one of `what`: radius or increment."""
    match = _NUMBERED[what].fullmatch(key(bare_name(heading)))
    return int(match[1]) if match else None


@lru_cache(maxsize=2**12)
def has_a_role(heading: str) -> bool:
    """Say whether a heading is of any kind that centrum knows."""
    return any(role.rank(heading) is not None for role in ROLES.values())
