"""How much of a text is new? Prints the share of its token n-grams that a corpus lacks, for each n.

    pip install tokenizers
    python novelty_curve.py corpus.txt --query generated.txt

The files are UTF-8 text, JSON Lines with a field `text`, or folders of those, compressed or not.
"""

import argparse
import os

from tokenizers import Tokenizer

import endpos


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", nargs="+")
    parser.add_argument("--query", nargs="+", required=True)
    parser.add_argument("--tokenizer", default="openai-community/gpt2", help="a model or a file")
    parser.add_argument("--max-n", type=int, default=16)
    arguments = parser.parse_args()

    name = arguments.tokenizer
    tokenizer = name if os.path.exists(name) else Tokenizer.from_pretrained(name)
    reader = endpos.Reader(tokenizer=tokenizer)
    index = endpos.SuffixAutomaton(reader.read(arguments.corpus))
    queries = reader.read(arguments.query)

    print(f"{queries.symbol_count} tokens against {index.symbol_count}")
    for n, novel, total in endpos.novelty(index, queries, max_n=arguments.max_n):
        if total > 0:
            print(f"{n:3} {novel / total:6.1%} {'#' * round(50 * novel / total)}")

    if span := endpos.longest_common_substring(index, queries):
        copied = queries.document(span.query, span.start, min(span.end, span.start + 30))
        print(f"The longest copy has {span.length} tokens: {copied!r}")


if __name__ == "__main__":
    main()
