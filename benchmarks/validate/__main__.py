"""Check tayint's values and errors on random integrals. Exits with 1 if a criterion is missed."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor

import yaml

import tayint_gen
from benchmarks import oneloop, pages, peer
from benchmarks.common import Unavailable, stopwatch
from benchmarks.validate import cases, references, replay, report, trials

SEED, INTEGRALS, POINTS = 2, 110, 22


def main() -> int:
    parser = _parser()
    options = parser.parse_args()
    drawn = cases.draw(options.seed, options.integrals, options.points)
    if unknown := set(options.only) - {case.name for case in drawn}:
        parser.error(f"the seed {options.seed} draws no integral {min(unknown)}")
    with_peer = set() if options.no_peer else references.peer_subset(drawn)
    chosen = [case for case in drawn if not options.only or case.name in options.only]
    missing = _missing_sources()
    done: list[trials.Trial] = []
    unbuilt = 0
    replay.FOLDER.mkdir(parents=True, exist_ok=True)
    with stopwatch() as cost, ProcessPoolExecutor(options.jobs) as pool:
        outcomes = pool.map(_check, chosen, [case.name in with_peer for case in chosen])
        for number, (case, outcome) in enumerate(zip(chosen, outcomes, strict=True), 1):
            print(f"[{number}/{len(chosen)}] {case.name}: {_describe(outcome)}", flush=True)
            unbuilt += not outcome
            done += outcome
    full_size = not options.only and options.integrals >= INTEGRALS and options.points >= POINTS
    criteria = report.criteria(done, unbuilt, full_size)
    heading = (
        f"Seed {options.seed}: {len(chosen)} integrals at {options.points} points each, in "
        f"{cost.cpu / 60:.1f} CPU minutes. {pages.hardware()}."
    )
    text = "\n\n".join([" ".join([heading, *missing]), report.tables(done, criteria)])
    print(replay.worst(done, options.worst), text, sep="\n\n")
    print(f"\nEvery evaluation is in {replay.write_all(done)}.")
    pages.keep("validate", text)
    if options.write_docs:
        pages.write_docs(["validate"])
    return int(not all(criterion.met for criterion in criteria))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.validate", description=__doc__)
    parser.add_argument("only", nargs="*", help="names of drawn integrals (default: all)")
    parser.add_argument("--seed", type=int, default=SEED, help="default: %(default)s")
    parser.add_argument("--integrals", type=int, default=INTEGRALS, help="default: %(default)s")
    parser.add_argument("--points", type=int, default=POINTS, help="per integral: %(default)s")
    parser.add_argument("--jobs", type=int, help="integrals at a time (default: all cores)")
    parser.add_argument("--worst", type=int, default=10, help="points to list: %(default)s")
    parser.add_argument("--no-peer", action="store_true", help="leave out pySecDec")
    parser.add_argument("--write-docs", action="store_true", help="update docs/accuracy.md")
    return parser


def _missing_sources() -> list[str]:
    notes = []
    for name, check in (("OneLOop", oneloop.require), ("pySecDec", peer.version)):
        try:
            check()
        except Unavailable as error:
            print(error, file=sys.stderr)
            notes.append(f"{name} was not installed.")
    return notes


def _check(case: cases.Case, with_peer: bool) -> list[trials.Trial]:
    """Give no trials if the build fails."""
    spec = replay.spec_file(case)
    spec.write_text(yaml.safe_dump(case.spec, sort_keys=False, default_flow_style=None))
    try:
        library = tayint_gen.build(spec, spec.with_suffix(""), jobs=1)
    except tayint_gen.TayintError as error:
        print(f"tayint build {spec}\n  {error}", flush=True)
        return []
    return trials.run(case, library, references.find(case, with_peer))


def _describe(outcome: list[trials.Trial]) -> str:
    if not outcome:
        return "the build failed"
    failed, unjudged = sum(t.failed for t in outcome), sum(not t.judged for t in outcome)
    seconds = sum(trial.result.seconds for trial in outcome)
    return f"{failed} failed and {unjudged} not judged of {len(outcome)}, in {seconds:.1f} s"


if __name__ == "__main__":
    sys.exit(main())
