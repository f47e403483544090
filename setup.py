"""Build the Cython modules. Everything else about the package is in pyproject.toml."""

import multiprocessing
import os
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# MGA_CHECKED=1 restores Cython's run-time checks and adds AddressSanitizer and UBSan.
CHECKED = os.environ.get("MGA_CHECKED") == "1"
# Free-threaded Pythons have no stable ABI.
LIMITED_API = not sysconfig.get_config_var("Py_GIL_DISABLED")
BUILD = "build/checked" if CHECKED else "build"
# Workers that are not forked would run this script again.
CAN_FORK = multiprocessing.get_all_start_methods()[0] == "fork"

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "cpow": True,
    "auto_pickle": False,
    "binding": False,
    # These make the C a tenth quicker to compile, and only serve calls that no hot loop makes.
    "emit_code_comments": False,
    "optimize.inline_defnode_calls": False,
    "optimize.unpack_method_calls": False,
}
SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]


class BuildExt(build_ext):
    def finalize_options(self):
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def build_extension(self, ext):
        avx2, is_hot = ext.name.endswith(".avx2"), "._search." not in ext.name
        # Floats must round alike on every backend, so nothing may be fused into a multiply-add.
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args = ["/O2", "/fp:precise"] + ["/arch:AVX2"] * avx2
        else:
            level = (
                ["-O1", "-g1", "-fno-wrapv", *SANITIZERS]
                if CHECKED
                else ["-O3", "-g0", *["-funroll-loops"] * is_hot]
            )
            ext.extra_compile_args = [*level, "-ffp-contract=off"] + ["-mavx2"] * avx2
            ext.extra_link_args = SANITIZERS if CHECKED else []
        super().build_extension(ext)


def targets_x86_64():
    platform = os.environ.get("ARCHFLAGS") or sysconfig.get_platform()
    return "arm64" not in platform and platform.strip().endswith(("x86_64", "amd64"))


def extensions():
    headers = sorted(Path("mga").rglob("*.h"))
    for source in sorted(Path("mga").rglob("*.pyx")):
        if source.stem != "avx2" or targets_x86_64():
            yield Extension(
                ".".join(source.with_suffix("").parts),
                [source.as_posix()],
                include_dirs=sorted({header.parent.as_posix() for header in headers}),
                depends=[header.as_posix() for header in headers],
                define_macros=[("Py_LIMITED_API", "0x030B0000")] if LIMITED_API else [],
                py_limited_api=LIMITED_API,
            )


setup(
    ext_modules=cythonize(
        list(extensions()),
        build_dir=BUILD,
        compiler_directives=DIRECTIVES,
        nthreads=os.cpu_count() if CAN_FORK else 0,
    ),
    cmdclass={"build_ext": BuildExt},
    options={
        "build": {"build_base": BUILD},
        "bdist_wheel": {"py_limited_api": "cp311"} if LIMITED_API else {},
    },
)
