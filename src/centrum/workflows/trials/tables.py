"""A trial's breakdown and a reader's score, as tables and as pages."""

from pathlib import Path

from centrum.formats.folder.file_names import safe_name
from centrum.report.tables import Blocks, fixed, table
from centrum.report.tables.precision import indices_table, symmetry_table
from centrum.workflows.analyses.sources.study import StudySource
from centrum.workflows.publishing.output_files import output_path
from centrum.workflows.trials.precision import TrialResults
from centrum.workflows.trials.reference import ReaderScore


def breakdown_tables(results: TrialResults, *, with_pairs: bool = False) -> Blocks:
    """Return precision within and between readers, and the techniques side by side."""
    rows = {f"Within {reader}": found for reader, found in results.within_readers.items()}
    rows |= {
        f"Between {', '.join(name.split(' round ')[0] for name in found.reads)}, round {n}": found
        for n, found in results.between_readers.items()
    }
    kind = "Assisted precision" if results.assisted else "Precision"
    # Where no animal has every read, each counts by those that it has.
    shown = {name: own if own.n else own.two_or_more or own for name, own in rows.items()}
    blocks: Blocks = (
        [indices_table(f"{kind} within and between readers", "Reads", shown)] if rows else []
    )
    if with_pairs and len(results.pairs) > 1:
        pairs = {f"{pair.first} : {pair.second}": pair for pair in results.pairs}
        blocks.append(indices_table("Each pair, on the animals that both have read", "Pair", pairs))
    if results.techniques:
        techniques = (
            [
                name,
                t.n,
                *(fixed(getattr(t.precision, i, float("nan"))) for i in ("acv", "ape")),
                fixed(t.percent_accepted),
            ]
            for name, t in results.techniques.items()
        )
        blocks.append(
            table(
                "Techniques side by side",
                ["Technique", "Animals", "ACV %", "APE %", "Accepted %"],
                techniques,
            )
        )
    if results.technique_differences:
        blocks.append(
            symmetry_table(
                results.technique_differences, "Agreed counts of animals prepared both ways"
            )
        )
    return blocks


def score_tables(score: ReaderScore) -> Blocks:
    """Return a reader's agreement with the reference, overall and at each sitting."""
    sittings = (
        [
            s.label,
            s.n,
            fixed(s.ape, 2),
            fixed(s.acv, 2),
            fixed(s.percent_agreement),
            fixed(s.percent_within_1),
            fixed(s.mean_difference, 2),
        ]
        for s in score.sittings
    )
    return [
        indices_table("Against the reference collection", "Reader", {score.reader: score.overall}),
        symmetry_table([score.overall], "Bias"),
        table(
            "Over time",
            ["Sitting", "n", "APE %", "ACV %", "Agree %", "Within 1 %", "Mean difference"],
            sittings,
        ),
    ]


def write_score(source: StudySource, score: ReaderScore, out: str | Path | None = None) -> Path:
    """Write a page with a reader's score, age-bias plot and drift."""
    from centrum.report.chapters.precision import age_bias_blocks
    from centrum.report.figures.precision import drift
    from centrum.report.page import Chapter, Picture
    from centrum.workflows.publishing.html_page import write_chapters

    path = output_path(source, out, f"score-{safe_name(score.reader)}.html")
    labels = [s.label for s in score.sittings]
    chart = drift(
        labels,
        *(
            [getattr(s, name) for s in score.sittings]
            for name in ("mean_difference", "mean_difference_se", "acv")
        ),
    )
    blocks = (
        *score_tables(score),
        Picture(chart, "Drift over time. The bars are two standard errors."),
        *age_bias_blocks([score.overall], score.counts),
    )
    chapter = Chapter(f"{score.reader} against the reference", blocks, exclusions=score.exclusions)
    return write_chapters(source, [chapter], path, files=False)
