"""Write the report of a stored crawl, an experiment or an evolution."""

from coterie.services.reporting.crawls import report
from coterie.services.reporting.results import report_result
from coterie.services.reporting.writing import require_report

__all__ = ["report", "report_result", "require_report"]
