#!/usr/bin/env bash
# Makes the benchmark corpora from Debian 12 packages, without installing them.
# Usage: corpora.sh FOLDER
# Needs apt's package lists (`apt-get update`), Python 3 with venv, and about 5 GB of disk.
set -euo pipefail
export LC_ALL=C
mkdir -p "${1:?usage: corpora.sh FOLDER}/packages"
cd "$1/packages"

for package in bowtie-examples ragout-examples sibelia-examples mmseqs2-examples dict-gcide \
  golang-1.19-src rust-doc metaphlan2-data linux-source-6.1; do
  compgen -G "${package}_*.deb" >/dev/null || apt-get download "$package"
  [ -d "$package" ] || dpkg-deb -x "${package}"_*.deb "$package"
done

# Writes what a command prints to a corpus, which appears only when it is whole, and is then kept.
corpus() {
  [ ! -e "../$1" ] || return 0
  "${@:2}" >partial
  mv partial "../$1"
}
bases() { grep -v '^>' "$1" | tr -d '\r\n' | tr a-z A-Z; }
join_files() { (cd "$1" && find . -type f -name "$2" -print0 | sort -z | xargs -0 cat); }
join_genomes() { for genome; do zcat "$genome" | awk 1; done; }
gpt2_tokens() {
  venv/bin/python - "$1" <<'PYTHON'
import sys

import numpy
from tokenizers import Tokenizer

tokenizer = Tokenizer.from_pretrained("openai-community/gpt2")
with open(sys.argv[1], encoding="latin-1", newline="") as text:
    while chunk := text.read(1 << 20):
        sys.stdout.buffer.write(numpy.array(tokenizer.encode(chunk).ids, dtype="<u2").tobytes())
PYTHON
}
# The first 250 million bases of a FASTA file, without its rare other letters.
first_bases() { head -c 250000000 < <(grep -v '^>' "$1" | tr a-z A-Z | tr -cd ACGT); }
# The first 250 million tokens of the C files in an archive. tokenizers 1.0 is many times as fast.
first_tokens() {
  venv-1/bin/python - "$1" <<'PYTHON'
import sys
import tarfile

import numpy
from huggingface_hub import hf_hub_download
from tokenizers import Tokenizer

tokenizer = Tokenizer.from_file(hf_hub_download("openai-community/gpt2", "tokenizer.json")).compile()
left = 250_000_000
with tarfile.open(sys.argv[1], "r|xz") as archive:
    for file in archive:
        if file.isfile() and file.name.endswith(".c"):
            text = archive.extractfile(file).read().decode(errors="replace")
            ids = tokenizer.encode_batch([text], add_special_tokens=False)[0].ids[:left]
            sys.stdout.buffer.write(numpy.array(ids, dtype="<u2").tobytes())
            left -= len(ids)
            if not left:
                sys.exit()
sys.exit(f"the archive lacks {left} tokens")
PYTHON
}

ragout=ragout-examples/usr/share/doc/ragout/examples
sibelia=sibelia-examples/usr/share/doc/sibelia/examples
corpus ecoli.fa zcat bowtie-examples/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz
corpus ecoli-k12.fa zcat $ragout/E.Coli/references/MG1655-K12.fasta.gz
corpus saureus9.fa join_genomes $sibelia/Sibelia/Staphylococcus_aureus/Staphylococcus.fasta.gz \
  $sibelia/C-Sibelia/Staphylococcus_aureus/NCTC8325.fasta.gz \
  $ragout/S.Aureus/references/{COL,JKD6008,RF122,USA300_FPR3757}.fasta.gz
corpus ecoli.txt bases ../ecoli.fa
corpus saureus9.txt bases ../saureus9.fa
corpus protein.fa zcat mmseqs2-examples/usr/share/doc/mmseqs2/example-data/DB.fasta.gz
corpus english.txt zcat <dict-gcide/usr/share/dictd/gcide.dict.dz # not valid UTF-8
corpus code.txt join_files golang-1.19-src/usr/share/go-1.19/src '*.go'
corpus html.txt join_files rust-doc/usr/share/doc/rust-doc/html/std '*.html'
corpus english-10m.txt head -c 10000000 ../english.txt
corpus html-10m.txt head -c 10000000 ../html.txt

python3 -m venv venv
venv/bin/pip -q install 'tokenizers<0.23' numpy
corpus tokens.u16 gpt2_tokens ../english.txt

corpus markers-250m.txt first_bases metaphlan2-data/var/lib/metaphlan2-data/markers.fasta
python3 -m venv venv-1
venv-1/bin/pip -q install 'tokenizers>=1,<2' huggingface_hub numpy
corpus linux-250m.u16 first_tokens linux-source-6.1/usr/src/linux-source-6.1.tar.xz
