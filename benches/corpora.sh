#!/usr/bin/env bash
# Makes the benchmark corpora from Debian 12 packages, without installing them.
# Usage: corpora.sh FOLDER
# Needs apt's package lists (`apt-get update`), Python 3 with venv, and about 2 GB of disk.
set -euo pipefail
export LC_ALL=C
mkdir -p "${1:?usage: corpora.sh FOLDER}/packages"
cd "$1/packages"

for package in bowtie-examples ragout-examples sibelia-examples mmseqs2-examples dict-gcide \
  golang-1.19-src rust-doc; do
  compgen -G "${package}_*.deb" >/dev/null || apt-get download "$package"
  dpkg-deb -x "${package}"_*.deb "$package"
done

# Writes what a command prints to a corpus, which appears only when it is whole.
corpus() {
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
