"""Write the report of a stored crawl, an experiment or an evolution, and draw maps."""

from coterie.services.reporting.crawls import report
from coterie.services.reporting.maps import draw, plot
from coterie.services.reporting.results import report_result
from coterie.services.reporting.writing import require_report

__all__ = ["draw", "plot", "report", "report_result", "require_report"]
