"""The benchmark's part report: export --format html, for one view of 1,000 routers."""

from twin import export_seconds
from workload import Workload

TARGET_SECONDS = 10.0


def measure() -> bool:
    seconds = export_seconds(Workload(1_000).capture(), "html", "--app", "sr-policy")
    met = seconds < TARGET_SECONDS
    print(f"\nThe HTML report, one view of 1,000 routers: {seconds:.2f} s of processor time "
          f"(target {TARGET_SECONDS:g}){'' if met else '  MISSED'}")
    return met
