"""A Snakemake logger plugin that passes progress and failures on to the console."""

from logging import LogRecord

from snakemake_interface_logger_plugins.base import LogHandlerBase

from losam.evaluation.runner import events


class LogHandler(LogHandlerBase):
    """Sends events beside Snakemake's own output, which it leaves as it is."""

    writes_to_stream = False
    writes_to_file = False
    has_filter = True
    has_formatter = True
    needs_rulegraph = False

    def emit(self, record: LogRecord) -> None:
        fields = vars(record)
        match str(fields.get("event")):
            case "run_info":
                events.send(done=0, total=fields.get("stats", {}).get("total"))
            case "progress":
                events.send(done=fields.get("done"), total=fields.get("total"))
            case "job_error":
                events.send(failed_logs=[str(path) for path in fields.get("log", [])])
