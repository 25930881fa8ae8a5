"""The driver, which calls each stage in order.

    spec -> [reduction] -> integral -> sectors -> C -> library -> [Taylor plan | tables] -> folder

The stages in brackets are imported only when they run, to keep a plain build quick.
"""

import os
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from tayint_gen.build_options import BuildOptions, build_options
from tayint_gen.codegen.sources import emit, emit_entry
from tayint_gen.errors import InputError
from tayint_gen.integral import parametrise
from tayint_gen.library import Library, load
from tayint_gen.library.layout import header_file
from tayint_gen.library.manifest import Manifest
from tayint_gen.sectors import decompose
from tayint_gen.sectors.records import Problem
from tayint_gen.spec import read_spec
from tayint_gen.spec.records import Source, Spec
from tayint_gen.toolchain import Workshop, find_compiler
from tayint_gen.toolchain.contents import folder_files
from tayint_gen.toolchain.digest import input_digest
from tayint_gen.toolchain.publish import claim
from tayint_gen.toolchain.workshop import available_cores

Progress = Callable[[str], None]

UP_TO_DATE = "up to date"


def build(
    source: Any,
    output: str | os.PathLike[str] | None = None,
    *,
    jobs: int | None = None,
    method: str = "auto",
    basis: str = "direct",
    tables: bool = True,
    scheduler: str | None = None,
    force: bool = False,
    progress: Progress | None = None,
    **taylor: Any,
) -> Library:
    """Compile a spec into the folder `output`, by default ./<name>, and load the library.

    `source` is a YAML file's path, a dict with the same keys, or a pySecDec loop integral. A
    `domain` is tabulated unless `tables` is false, on the Dask cluster at `scheduler` if given.
    With `method="taylor"`, further keywords such as `order` and `partitions` go to
    `taylor.Options`. Nothing is done when nothing has changed, unless `force` is set, which
    also compiles the runtime anew.
    """
    options = build_options(method, basis, tables, taylor)
    if jobs is not None and not (isinstance(jobs, int) and jobs >= 1):
        raise InputError(f"jobs must be a whole number from 1 up, not {jobs!r}.")
    jobs, say = jobs or available_cores(), progress or (lambda line: None)
    spec = read_spec(source)
    compiler = find_compiler()
    digest = input_digest(compiler, replace(spec, source=Source()), spec.source.data, options)

    with claim(Path(spec.name if output is None else output).expanduser(), say) as folder:
        if folder.is_current(digest) and not force:
            say(UP_TO_DATE)
            return load(folder.path)

        problem = prepare(spec, basis, say)
        say("writing C")
        sources = emit(problem)
        workshop = Workshop(folder.scratch / "work", compiler, jobs, say, fresh=force)
        manifest = replace(_describe(spec, problem, options), compiler=str(compiler), digest=digest)
        library = _link(workshop, manifest, sources)

        extension = None
        if options.taylor:
            from tayint_gen.taylor import extend as plan

            extension = plan(problem, library, options.taylor, say, jobs)
            manifest = replace(manifest, taylor=extension.summary)
        elif options.tables and spec.domain:
            from tayint_gen.tables import extend as tabulate

            kept = folder.checkpoint(digest)
            extension = tabulate(
                problem,
                library,
                sources,
                jobs=jobs,
                scheduler=scheduler,
                checkpoint=kept,
                progress=say,
            )
            manifest = replace(manifest, tables=extension.summary)
        if extension:
            manifest = replace(
                manifest, notes=[*manifest.notes, *extension.summary.get("notes", ())]
            )
            sources = {**sources, **extension.sources, **emit_entry(problem, extension.shortcut)}
            library = _link(workshop, manifest, sources)

        folder.publish(manifest, folder_files(manifest, library.path.read_bytes(), sources))
        return load(folder.path)


def prepare(spec: Spec, basis: str = "direct", progress: Progress = lambda line: None) -> Problem:
    """Run the symbolic stages: reduction (U1), Feynman parameters, and sectors (U2)."""
    if basis == "quasi-finite":
        from tayint_gen.reduction import to_quasi_finite

        spec = to_quasi_finite(spec, progress)
    progress("decomposing into sectors")
    return decompose(spec, parametrise(spec))


def _link(workshop: Workshop, manifest: Manifest, sources: Mapping[str, str]) -> Library:
    """Compile and also load, so that a library that cannot be loaded is never published."""
    path = workshop.link(manifest.name, sources)
    return Library.open(path, sources[header_file(manifest.name)], manifest)


def _describe(spec: Spec, problem: Problem, options: BuildOptions) -> Manifest:
    reduced = problem.spec.source.data if options.basis == "quasi-finite" else None
    return Manifest(
        name=spec.name,
        parameters=[parameter.name for parameter in spec.parameters],
        complex_parameters=[p.name for p in spec.parameters if p.is_complex],
        orders=list(range(problem.min_order, problem.min_order + problem.num_orders)),
        accuracy=spec.accuracy,
        spec={**spec.source.data, "name": spec.name},
        reduced_spec=None if reduced is None else {**reduced, "name": spec.name},
        options=asdict(options),
        notes=[f"every point is singular: {problem.divergence}"] if problem.divergence else [],
    )
