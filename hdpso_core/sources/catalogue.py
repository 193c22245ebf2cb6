"""Public data sets, fetched from a pinned commit of their source when asked for, and cached."""

import hashlib
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from hdpso_core.errors import InputError
from hdpso_core.locations import cache_folder

Progress = Callable[[int, int], None]  # Bytes so far, and bytes in all.

STALL_SECONDS = 20.0  # A download that gets no bytes for so long is given up.


@dataclass(frozen=True)
class Entry:
    """A public data set: where it is, how to check it, and whom to credit."""

    name: str
    description: str
    credits: str
    terms: str
    folder_url: str
    nodes: int
    hyperedges: int
    size: int  # In bytes.
    sha256: str
    digest: str  # How the digest of the hypergraph in that file begins.
    p: float | None = None  # The threshold that the paper uses on it.

    @property
    def file(self) -> str:
        """The name of its file."""
        return f"{self.name}.txt"

    @property
    def url(self) -> str:
        """Where its file is fetched from."""
        return f"{self.folder_url}/{self.file}"


_XIE = (
    "https://raw.githubusercontent.com/DDMXIE/Influence-maximization-on-hypergraphs/"
    "ff79d473eb8158b0fe0750d1014c2baa981c80fe/data"
)
_ZHANG = (
    "https://raw.githubusercontent.com/QDragon18/"
    "Influence-Maximization-based-on-Threshold-Model-in-Hypergraphs/"
    "370a3817c06c0085fa52e900dfe1d4025e6783f5/data"
)
_VIA_XIE = "; file published by Xie, Zhan, Liu and Zhang (arXiv:2206.01394)"
_VIA_ZHANG = "; file published by Zhang, Qu, Zhang, Xu and Pei (Chaos 34, 023111, 2024)"
_AMBURG = "Amburg, Veldt and Benson"
_UNSTATED = "No licence is stated. Cite the collectors, and ask them before passing the file on."
_BIGG = "BiGG Models allows non-profit use only."

CATALOGUE = {
    entry.name: entry
    for entry in (
        Entry(
            "Algebra",
            "MathOverflow users who answered the same algebra question",
            f"{_AMBURG} (arXiv:2006.05645){_VIA_XIE}",
            _UNSTATED,
            _XIE,
            nodes=423,
            hyperedges=1_268,
            size=28_276,
            sha256="4c4f0d204741723f6dae4627a2a0b04fcbbb36dac73f4caa8425173de7ab549d",
            digest="99ac2b7b02951635",
            p=0.85,
        ),
        Entry(
            "Geometry",
            "MathOverflow users who answered the same geometry question",
            f"{_AMBURG} (arXiv:2006.05645){_VIA_XIE}",
            _UNSTATED,
            _XIE,
            nodes=580,
            hyperedges=1_193,
            size=43_397,
            sha256="70c3f89084fbeab0fe8499f530afb3fcc02b10d3b5de402c957d019225220cd4",
            digest="2d62101a1055ad0e",
            p=0.7,
        ),
        Entry(
            "Music-Rev",
            "Groups of Amazon's blues reviewers; Music-Blue in the paper",
            f"{_AMBURG}, from Ni, Li and McAuley (2019){_VIA_XIE}",
            _UNSTATED,
            _XIE,
            nodes=1_106,
            hyperedges=694,
            size=39_620,
            sha256="de632dd62cadaadc8ab5c5e9c1e92b911bc419deffd85b8c4a4b4838d781416c",
            digest="43487d86038013a5",
            p=0.6,
        ),
        Entry(
            "iJO1366",
            "The metabolism of E. coli",
            f"Orth et al. (2011), BiGG Models{_VIA_XIE}",
            _BIGG,
            _XIE,
            nodes=1_805,
            hyperedges=2_546,
            size=42_432,
            sha256="92e67a05f5bd9393cffd9cd4993a52450dd9e3bb1a1af3eb9593c5ab31753eb6",
            digest="9614ec30d6a55bbc",
            p=0.8,
        ),
        Entry(
            "Bars-Rev",
            "Groups of Yelp's bar reviewers",
            f"{_AMBURG}{_VIA_XIE}",
            _UNSTATED,
            _XIE,
            nodes=1_234,
            hyperedges=1_194,
            size=47_125,
            sha256="fcf998503bfdc888c94b517c944d90aa950c5057799cfce1ead39fb97981b979",
            digest="9e5fdccc195205c3",
        ),
        Entry(
            "Restaurants-Rev",
            "Groups of Yelp's restaurant reviewers",
            f"{_AMBURG}{_VIA_XIE}",
            _UNSTATED,
            _XIE,
            nodes=565,
            hyperedges=601,
            size=16_863,
            sha256="d1f4d7be444a642e6a740f6937ce6c81f222ba2e3f24c0f5164e4ebde255cc6d",
            digest="ebcddcd9137a5aa8",
        ),
        Entry(
            "iAF1260b",
            "An earlier model of the metabolism of E. coli",
            f"Feist et al., BiGG Models{_VIA_XIE}",
            _BIGG,
            _XIE,
            nodes=1_668,
            hyperedges=2_351,
            size=39_303,
            sha256="2f4ebbd61b1de3cfbccb103cbd89635315569961fc66acb59a718a9f770d091f",
            digest="99ec3501f05935df",
        ),
        Entry(
            "NDC-classes-unique-hyperedges",
            "The class labels that each drug carries",
            f"Benson et al. (2018){_VIA_XIE}",
            _UNSTATED,
            _XIE,
            nodes=1_161,
            hyperedges=1_088,
            size=25_380,
            sha256="f7d8c765930470e314f9ebe6a74969059e519c7e66031d337cb13ad69021925b",
            digest="1bc06e2c7d1dc57e",
        ),
        Entry(
            "MAG-10",
            "The authors of each paper",
            f"{_AMBURG}, from the Microsoft Academic Graph{_VIA_ZHANG}",
            _UNSTATED,
            _ZHANG,
            nodes=80_198,
            hyperedges=51_889,
            size=1_529_347,
            sha256="f8d3daf16fa1791204462f031b83d92b6c6539809ff39144e9bedcde2c03ac96",
            digest="69668a3259fe5ef0",
        ),
        Entry(
            "Mathoverflow-answers",
            "MathOverflow answers, with hyperedges of up to 1,784 nodes",
            f"Veldt, Benson and Kleinberg{_VIA_ZHANG}",
            _UNSTATED,
            _ZHANG,
            nodes=73_851,
            hyperedges=5_446,
            size=806_447,
            sha256="f7a70cb9b1c6fce1e70a0f1efad20113e27b527be6bdb03bdcb37144df3e5814",
            digest="d3aad49e14312479",
        ),
    )
}


def find(name: str) -> Entry | None:
    """The entry with this name or file name, in any letter case."""
    stem = name.casefold().removesuffix(".txt")
    return next((entry for entry in CATALOGUE.values() if entry.name.casefold() == stem), None)


def local_copy(entry: Entry) -> Path | None:
    """The entry's file on this machine, if there is one.

    It is looked for in `HDPSO_DATA_DIR` and one folder below, and then among the downloads.
    """
    if folder := os.environ.get("HDPSO_DATA_DIR"):
        for path in (Path(folder, entry.file), *sorted(Path(folder).glob(f"*/{entry.file}"))):
            if os.path.isfile(path):
                return path
    cached = _download_folder() / entry.file
    return cached if _has_checksum(cached, entry) else None


def fetch(entry: Entry, progress: Progress | None = None) -> Path:
    """The path of the entry's file, with its checksum checked. Downloads it if need be."""
    path = local_copy(entry) or _download(entry, progress)
    if not _has_checksum(path, entry):
        raise InputError(
            f"{path} is not the published {entry.file}: its SHA-256 checksum differs. Replace it "
            f"with {entry.url}, or open it by its path to use it as it is."
        )
    return path


def _download_folder() -> Path:
    return cache_folder() / "catalogue"


def _has_checksum(path: Path, entry: Entry) -> bool:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == entry.sha256
    except OSError:
        return False


def _download(entry: Entry, progress: Progress | None) -> Path:
    import pooch
    import requests

    def transfer(url: str, target: str, _pooch: object) -> None:
        with requests.get(url, stream=True, timeout=STALL_SECONDS) as reply:
            reply.raise_for_status()
            with open(target, "wb") as file:
                for chunk in reply.iter_content(16_384):
                    file.write(chunk)
                    if file.tell() > entry.size:
                        return  # The checksum will refuse it, so the rest is not worth having.
                    if progress:
                        progress(file.tell(), entry.size)

    pooch.get_logger().setLevel("WARNING")
    folder = _download_folder()
    try:
        checksum = f"sha256:{entry.sha256}"
        return Path(pooch.retrieve(entry.url, checksum, entry.file, folder, downloader=transfer))
    except requests.HTTPError as error:
        cause = f"the server answered {getattr(error.response, 'status_code', 'with an error')}"
    except requests.exceptions.ChunkedEncodingError:
        cause = "the connection was cut"
    except requests.RequestException as error:
        stalled = "timed out" in str(error)
        cause = "the server stopped answering" if stalled else "there is no connection"
    except ValueError:
        cause = "what came has the wrong SHA-256 checksum"
    except OSError as error:
        cause = f"it cannot be saved ({error.strerror})"
    raise InputError(
        f"{entry.file} was not downloaded: {cause}. Try again, or get {entry.url} another way "
        f"and put it in {os.environ.get('HDPSO_DATA_DIR') or folder}."
    )
