"""Writes the seeds of the fuzzers "file" and "capture": each container, and each wrapping."""

import gzip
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
