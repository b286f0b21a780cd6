"""Write the report of a stored crawl, an experiment or an evolution, and draw maps."""

from coterie.services.reporting.crawls import report
from coterie.services.reporting.maps import draw, plot, plot_graph
from coterie.services.reporting.results import report_result
from coterie.services.reporting.runs import plot_run, report_run
from coterie.services.reporting.writing import require_report

__all__ = ["draw", "plot", "plot_graph", "plot_run", "report", "report_result", "report_run", "require_report"]
