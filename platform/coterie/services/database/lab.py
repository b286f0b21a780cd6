"""The methods of ``Database`` that generate networks and run experiments."""

from __future__ import annotations

from typing import Any

from coterie._util.files import Place
from coterie._util.options import checked, forwarded
from coterie.store.connection import Row, Store


class LabMethods(Store):
    """The methods that generate networks and run experiments."""

    @checked
    def generate(
        self, model: str, name: str | None = None, *, output: Place | None = None, random_seed: int = 0, **options: Any
    ) -> Row:
        """Generate a network into Neo4j, into a file, or both. Its true groups become the partition ``truth``.

        Parameters
        ----------
        model : str
            One of ``cluster``, ``girvan-newman``, ``planted``, ``lfr``, ``netdiscover``, ``erdos-renyi``,
            ``watts-strogatz``, ``preferential``, ``copy`` and ``web``.
        name : str, optional
            The name to store it under.
        output : str or path, optional
            A file to write it to. The groups go into a table beside it.
        random_seed : int
            The same random seed gives the same result.
        **options
            Options of the model, such as ``nodes``. Impossible ones are refused with the bound that they break.

        Returns
        -------
        dict
            The numbers of ``nodes``, ``edges`` and ``groups``, and the ``files`` written.
        """
        arguments = forwarded(locals())
        from coterie.services.lab import generating

        return generating.generate(self, **arguments)

    @checked
    def experiment(
        self, name: str, *arguments: Any, workers: int | None = None, cluster: str | None = None, **options: Any
    ) -> Any:
        """Run one of the lab's experiments.

        Parameters
        ----------
        name : str
            ``crawlers`` races strategies on a graph, ``detectors`` measures methods on generated graphs, and ``papers``
            reruns the published results.
        *arguments
            For ``crawlers``, the source and its true groups. For ``detectors``, the model and the methods. For
            ``papers``, the folder of data sets.
        workers : int, optional
            How many processes to use. The default is one for each core.
        cluster : str, optional
            The address of a dask scheduler, whose workers do the work.
        **options
            Options of that experiment, such as ``strategies``, ``runs`` and ``random_seed``.

        Returns
        -------
        Race, Sweep or Reproduction
            Its fields are DataFrames.
        """
        from coterie.services.lab import experiments

        return experiments.experiment(self, name, *arguments, workers=workers, cluster=cluster, **options)

    @checked
    def demo(self, name: str = "demo", *, output: Place | None = None) -> Row:
        """Crawl Zachary's karate club, and compare the communities with the club's real split.

        Parameters
        ----------
        name : str
            The name to store it under. An earlier demo of that name is replaced.
        output : str or path, optional
            Where to write its report.

        Returns
        -------
        dict
            The ``crawl``, its ``communities``, and their ``agreement`` with the split.
        """
        from coterie.services import demo

        return demo.demo(self, name, output=output)
