"""Chapters about readers."""

from collections.abc import Mapping, Sequence

import pandas as pd

from centrum.ageing import Precision
from centrum.ageing.indices import Indices, Pair
from centrum.report import summaries
from centrum.report.figures.precision import MOST_PAIRS, age_bias_plots
from centrum.report.findings import PrecisionFindings
from centrum.report.page import Aside, Block, Chapter, Folded, Picture
from centrum.report.tables.precision import CONTEXT, age_bias_table, precision_tables


def precision(found: PrecisionFindings, breakdown: Sequence[Block] = ()) -> Chapter:
    """Give the precision of independent readings, and apart from it that of assisted ones."""
    unassisted, assisted = found.unassisted, found.assisted
    any_alone = not assisted or any(pair.n for pair in unassisted.pairs)
    blocks: list[Block] = [
        Aside(
            "APE is the average percent error, ACV the average coefficient of variation, and D Chang's "
            "index; lower is more precise. A small p in a test of symmetry means that one read is "
            f"biased against the other. {unassisted.zero_rule} {CONTEXT}"
        ),
        *(
            _of_one_kind(unassisted, found.counts, found.by_length, "Precision")
            if any_alone
            else ()
        ),
        *breakdown,
    ]
    if unassisted.without_zeros.n < unassisted.n:
        blocks.append(
            "Reads that are all 0 count as agreement. 'Without zeros' leaves out the animals whose "
            "commonest read is 0, or tied with it."
        )
    results = [unassisted] * any_alone
    if assisted:
        results.append(assisted)
        blocks.append(
            "Proposals draw readers toward the same answer, so animals for which a reader saw them "
            "are reported apart. Where two readers saw them, these figures flatter them."
        )
        blocks += _of_one_kind(assisted, found.assisted_counts, {}, "Assisted precision")
    return Chapter(
        "Precision",
        tuple(blocks),
        tuple(warning for result in results for warning in result.warnings),
        tuple(exclusion for result in results for exclusion in result.exclusions),
        summaries.precision(found),
    )


def age_bias_blocks(pairs: Sequence[Pair], counts: pd.DataFrame) -> list[Block]:
    """Return the age-bias plots of some pairs, and their tables."""
    caption = (
        "Age-bias plot. Grey dots are animals, larger for more. Dashes are the mean difference at "
        "each count, with 95% intervals; orange ones differ from 0 after Holm's adjustment."
    )
    if len(pairs) > MOST_PAIRS:
        caption += f" The first {MOST_PAIRS} pairs are shown."
    tables = tuple(age_bias_table(counts[pair.first], counts[pair.second]) for pair in pairs)
    return [
        Picture(age_bias_plots(pairs[:MOST_PAIRS], counts), caption),
        Folded("Age-bias tables", tables, in_terminal=False),
    ]


def _of_one_kind(
    result: Precision, counts: pd.DataFrame, by_length: Mapping[str, Indices], title: str
) -> list[Block]:
    pairs = [pair for pair in result.pairs if pair.n]
    if not pairs:
        return [f"{title}: no animal has two such counts."]
    return [*precision_tables(result, by_length, title), *age_bias_blocks(pairs, counts)]
