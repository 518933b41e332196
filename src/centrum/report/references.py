"""The works that a methods paragraph cites."""

_CJFAS = "Canadian Journal of Fisheries and Aquatic Sciences"
_REFERENCES = {
    "Beamish and Fournier 1981": "A method for comparing the precision of a set of age "
    f"determinations. {_CJFAS} 38: 982–983.",
    "Beverton and Holt 1966": "Manual of methods for fish stock assessment, part 2: tables of "
    "yield functions. FAO Fisheries Technical Paper 38.",
    "Bowker 1948": "A test for symmetry in contingency tables. Journal of the American "
    "Statistical Association 43: 572–574.",
    "Burnham and Anderson 2002": "Model selection and multimodel inference, 2nd edition. Springer.",
    "Campana 1990": f"How reliable are growth back-calculations based on otoliths? {_CJFAS} 47: "
    "2219–2227.",
    "Caswell 2001": "Matrix population models, 2nd edition. Sinauer.",
    "Chang 1982": "A statistical method for evaluating the reproducibility of age determination. "
    f"{_CJFAS} 39: 1208–1210.",
    "Chapman and Robson 1960": "The analysis of a catch curve. Biometrics 16: 354–368.",
    "Cope and Punt 2007": "Admitting ageing error when fitting growth curves: an example using the "
    f"von Bertalanffy growth function with random effects. {_CJFAS} 64: 205–218.",
    "Evans and Hoenig 1998": "Testing and viewing symmetry in contingency tables, with "
    "application to readers of fish ages. Biometrics 54: 620–629.",
    "Fabens 1965": "Properties and fitting of the von Bertalanffy growth curve. Growth 29: 265–289.",
    "Francis 1988": "Maximum likelihood estimation of growth and growth variability from tagging "
    "data. New Zealand Journal of Marine and Freshwater Research 22: 43–51.",
    "Francis 1990": "Back-calculation of fish length: a critical review. Journal of Fish Biology "
    "36: 883–902.",
    "Harry et al. 2024": "Quantifying maternal reproductive output of chondrichthyan fishes. "
    f"{_CJFAS} 81: 1481–1494.",
    "Hesterberg 2015": "What teachers should know about the bootstrap. The American Statistician "
    "69: 371–386.",
    "Holden 1974": "Problems in the rational exploitation of elasmobranch populations and some "
    "suggested solutions. In Sea fisheries research, 117–137. Elek.",
    "Hordyk et al. 2016": "A simple length-structured model based on life history ratios and "
    "incorporating size-dependent selectivity: application to spawning potential ratios for "
    f"data-poor stocks. {_CJFAS} 73: 1787–1799.",
    "Kimura 1980": "Likelihood methods for the von Bertalanffy growth curve. Fishery Bulletin 77: "
    "765–776.",
    "McNemar 1947": "Note on the sampling error of the difference between correlated proportions "
    "or percentages. Psychometrika 12: 153–157.",
    "Pardo et al. 2016": "Maximum intrinsic rate of population increase in sharks, rays, and "
    f"chimaeras: the importance of survival to maturity. {_CJFAS} 73: 1159–1163.",
    "Pauly 1980": "On the interrelationships between natural mortality, growth parameters, and "
    "mean environmental temperature in 175 fish stocks. Journal du Conseil 39: 175–192.",
    "Pauly and David 1981": "ELEFAN I, a BASIC program for the objective extraction of growth "
    "parameters from length-frequency data. Meeresforschung 28: 205–211.",
    "Punt et al. 2008": "Quantifying age-reading error for use in fisheries stock assessments, with "
    f"application to species in Australia's southern and eastern scalefish and shark fishery. {_CJFAS} "
    "65: 1991–2005.",
    "Richards 1959": "A flexible growth function for empirical use. Journal of Experimental "
    "Botany 10: 290–301.",
    "Ricker 1979": "Growth rates and models. Fish Physiology 8: 677–743.",
    "Schnute 1981": f"A versatile growth model with statistically stable parameters. {_CJFAS} 38: "
    "1128–1140.",
    "Soriano et al. 1992": "New functions for the analysis of two-phase growth of juvenile and adult "
    "fishes, with application to Nile perch. Transactions of the American Fisheries Society 121: 486–493.",
    "Sparre and Venema 1998": "Introduction to tropical fish stock assessment, part 1. FAO "
    "Fisheries Technical Paper 306/1, revision 2.",
    "Then et al. 2015": "Evaluating the predictive performance of empirical estimators of natural "
    "mortality rate using information on over 200 fish species. ICES Journal of Marine Science "
    "72: 82–92.",
    "Vigliola and Meekan 2009": "The back-calculation of fish growth from otoliths. In Tropical "
    "fish otoliths: information for assessment, management and ecology, 174–211. Springer.",
    "von Bertalanffy 1938": "A quantitative theory of organic growth. Human Biology 10: 181–213.",
}


def cited_in(text: str) -> list[str]:
    """Return the reference for each citation in a text."""
    return [f"{key}. {work}" for key, work in _REFERENCES.items() if key in text]
