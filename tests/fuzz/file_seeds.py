"""Writes the seeds of the fuzzers "file", "capture" and "printout": each container and wrapping."""

import gzip
import json
import pathlib
import sys

sys.dont_write_bytecode = True
sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "cli"))

import containers as c  # noqa: E402
import wire as w  # noqa: E402
from wrappings import FRAME, LSP, WRAPPED  # noqa: E402

big = c.Pcapng(">")
instance = w.lsp(2, w.tlv(7, b"\0\7\0\1"))
psnp = bytes.fromhex("8311 0100 1b01 0000 0023") + bytes(7) + w.tlv(9, LSP[10:26])
seeds = [w.pcap([frame], link_type) for link_type, frame in WRAPPED.values()]
seeds += [w.pcap(c.fragments(47, c.erspan(w.ethernet(LSP)), 32, version=version))
          for version in (4, 6)]
seeds += [w.pcap([c.capwap(FRAME[:24], 0x80), c.capwap(FRAME[24:], 0xC0, place=24)]),
          w.capture(LSP) + w.capture(instance)]
seeds += [c.mrt(LSP) + c.mrt(bytes(4) + instance, kind=33) + c.mrt(psnp) + c.mrt(b"x", kind=16),
          w.pcapng([w.ethernet(LSP)]) + big.section() +
          big.interface(options=big.option(9, b"\x09") + big.option(14, bytes(8))) +
          big.simple_packet(w.ethernet(instance)) + big.obsolete_packet(w.ethernet(psnp))]
seeds += [gzip.compress(seed, mtime=0) for seed in seeds[-2:]]
for number, seed in enumerate(seeds):
    pathlib.Path(sys.argv[1], "file", f"file-{number}").write_bytes(seed)
for number, (_, frame) in enumerate(WRAPPED.values()):
    pathlib.Path(sys.argv[1], "capture", f"wrapping-{number}").write_bytes(frame)

printout = "IS-IS 1 (Level-2) Link State Database\nr1.00-00 0x1 0x1 900 /* 0/0/0\n  Hostname: é"
lines = printout.split("\n")
result = json.dumps({"stdout": [printout], "stdout_lines": [lines]}, indent=4)
texts = [f"TASK [a] ***\nok: [r1] => {result}\n", repr([lines]),
         f"r1 | CHANGED | rc=0 >>\n{printout}",
         "ok: [r1] => (item=show isis database verbose) =>\n  msg:\n  - - - "
         + "\n      - ".join(map(repr, lines)) + '\n      - "a\\tb\\\n        \\ c"\n',
         "ok: [r1] =>\n  stdout: |-\n    " + "\n    ".join(lines) + "\n  failed: false\n",
         "\r\0\nWelcome\r\0\nr1#\r\0\n  ---- More ----\x1b[42D \x1b[42D" + printout,
         '{"ietf-isis:isis": {"lsp-id": "0000.0000.0001.00-00"}}']
pathlib.Path(sys.argv[1], "printout").mkdir(exist_ok=True)
for number, text in enumerate(texts):
    pathlib.Path(sys.argv[1], "printout", f"text-{number}").write_bytes(text.encode())
