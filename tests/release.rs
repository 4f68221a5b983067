//! Every public path of every released crate. The check is that this file compiles.
//!
//! It starts with those of release 0.1.0, and only ever grows: see `docs/releases.md`.

#![allow(unused_imports, reason = "naming the paths is the test")]

const _: () = {
    use endpos::{
        AnyIndex, BidirectionalTree, Cdawg, Continuations, Cursor, Dictionary, Documents,
        DrawOptions, Drawing, DynamicAutomaton, Error, ErrorKind, FileInfo, Ids, Index, MAX_SIZE,
        Matcher, MemoryUsage, Occurrences, OnlineAutomaton, OnlineCdawg, Options, Pattern,
        Position, Progress, Shards, SlidingCdawg, SlidingTree, SortedSuffixes, Structure,
        SubstringIndex, SuffixArray, SuffixAutomaton, SuffixTree, SuffixesWithLcp, Symbol,
        SymbolType, Text, TextBuilder, TrieAutomaton, Unfinished, Verification,
    };
};

const _: () = {
    use endpos::analysis::{
        Class, ClassEnds, CommonSubstring, CommonSubstrings, Continuations, Copies, Cursor,
        Documents, Duplicate, Duplicates, Error, ErrorKind, Extensions, Factor, Factors, MAX_SIZE,
        Match, Matcher, MatchingStatistics, MaximalMatches, Mem, MemFinder, MemoryUsage, Mems,
        NgramCounts, Novelty, Occurrences, Options, Pattern, Position, Progress, RankBy,
        RepeatFilter, Repeats, SortedSubstrings, SortedSuffixes, Span, Substring, SubstringIndex,
        SuffixArray, SuffixAutomaton, Symbol, Text, TextBuilder, Uniqueness, Verification,
        count_non_overlapping, count_non_overlapping_with, decode, distinct_by_length,
        distinct_by_length_with, documents_containing, duplicates, duplicates_with, extensions,
        factorize, factorize_with, for_each_class, for_each_class_with, greatest_coverage,
        greatest_repeat_coverage, longest_common_substring, longest_common_substring_with,
        longest_occurring, longest_repeat, matching_statistics, maximal_matches, maximal_repeats,
        maximal_repeats_with, novelty, novelty_with,
    };
};

const _: () = {
    use endpos::analysis::array::{
        Bwt, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Inverse,
        MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, Pattern, Position, Progress,
        RawArray, RawValues, SortedSuffixes, SubstringIndex, SuffixArray, Suffixes,
        SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Verification,
    };
};

const _: () = {
    use endpos::analysis::automaton::{
        Continuations, Cursor, Documents, DrawOptions, Drawing, EndPositions, Error, ErrorKind,
        Ids, MAX_SIZE, Matcher, MemoryUsage, Occurrences, OnlineAutomaton, Options, Pattern,
        Position, Progress, SortedSuffixes, StateId, SubAutomaton, SubstringIndex, SuffixArray,
        SuffixAutomaton, SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Transitions,
        Unfinished, Verification,
    };
};

const _: () = {
    use endpos::analysis::automaton::array::{
        Bwt, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Inverse,
        MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, Pattern, Position, Progress,
        RawArray, RawValues, SortedSuffixes, SubstringIndex, SuffixArray, Suffixes,
        SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Verification,
    };
};

const _: () = {
    use endpos::array::{Bwt, Inverse, RawArray, RawValues, SuffixArray, Suffixes};
};

const _: () = {
    use endpos::automaton::{
        EndPositions, OnlineAutomaton, StateId, SubAutomaton, SuffixAutomaton, Transitions,
    };
};

const _: () = {
    use endpos::cdawg::{Cdawg, Edges, NodeId, OnlineCdawg};
};

const _: () = {
    use endpos::dynamic::{
        BidirectionalOccurrences, BidirectionalTree, Continuations, Dictionary, DocumentId,
        Documents, Draft, DraftOptions, DraftStrategy, DynamicAutomaton, DynamicOccurrences,
        DynamicState, DynamicSubAutomaton, Error, ErrorKind, Ids, MAX_SIZE, Matches, MemoryUsage,
        Occurrence, Options, Pattern, Position, Progress, SlidingCdawg, SlidingTree, Symbol, Text,
        Trie, TrieAutomaton, TrieNodeId, Verification, WindowMatch, WindowOccurrences,
    };
};

const _: () = {
    use endpos::pictures::{construction_page, to_svg};
};

const _: () = {
    use endpos::prelude::{
        AnyIndex, BidirectionalTree, Cdawg, Dictionary, DocumentId, DraftOptions, DraftStrategy,
        DrawOptions, DynamicAutomaton, Index, OnlineAutomaton, OnlineCdawg, Pattern, Position,
        Shards, SlidingCdawg, SlidingTree, SortedSuffixes, Structure, SubstringIndex, SuffixArray,
        SuffixAutomaton, SuffixTree, Symbol, Text, TextBuilder, Trie, TrieAutomaton,
    };
};

const _: () = {
    use endpos::shards::{Cursor, Manifest, Occurrences, Shards, Writer};
};

const _: () = {
    use endpos::tree::{Children, NodeId, Postorder, Preorder, SuffixTree};
};

const _: () = {
    use endpos_analysis::{
        Class, ClassEnds, CommonSubstring, CommonSubstrings, Continuations, Copies, Cursor,
        Documents, Duplicate, Duplicates, Error, ErrorKind, Extensions, Factor, Factors, MAX_SIZE,
        Match, Matcher, MatchingStatistics, MaximalMatches, Mem, MemFinder, MemoryUsage, Mems,
        NgramCounts, Novelty, Occurrences, Options, Pattern, Position, Progress, RankBy,
        RepeatFilter, Repeats, SortedSubstrings, SortedSuffixes, Span, Substring, SubstringIndex,
        SuffixArray, SuffixAutomaton, Symbol, Text, TextBuilder, Uniqueness, Verification,
        count_non_overlapping, count_non_overlapping_with, decode, distinct_by_length,
        distinct_by_length_with, documents_containing, duplicates, duplicates_with, extensions,
        factorize, factorize_with, for_each_class, for_each_class_with, greatest_coverage,
        greatest_repeat_coverage, longest_common_substring, longest_common_substring_with,
        longest_occurring, longest_repeat, matching_statistics, maximal_matches, maximal_repeats,
        maximal_repeats_with, novelty, novelty_with,
    };
};

const _: () = {
    use endpos_analysis::array::{
        Bwt, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Inverse,
        MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, Pattern, Position, Progress,
        RawArray, RawValues, SortedSuffixes, SubstringIndex, SuffixArray, Suffixes,
        SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Verification,
    };
};

const _: () = {
    use endpos_analysis::automaton::{
        Continuations, Cursor, Documents, DrawOptions, Drawing, EndPositions, Error, ErrorKind,
        Ids, MAX_SIZE, Matcher, MemoryUsage, Occurrences, OnlineAutomaton, Options, Pattern,
        Position, Progress, SortedSuffixes, StateId, SubAutomaton, SubstringIndex, SuffixArray,
        SuffixAutomaton, SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Transitions,
        Unfinished, Verification,
    };
};

const _: () = {
    use endpos_analysis::automaton::array::{
        Bwt, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Inverse,
        MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, Pattern, Position, Progress,
        RawArray, RawValues, SortedSuffixes, SubstringIndex, SuffixArray, Suffixes,
        SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Verification,
    };
};

const _: () = {
    use endpos_array::{
        Bwt, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Inverse,
        MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, Pattern, Position, Progress,
        RawArray, RawValues, SortedSuffixes, SubstringIndex, SuffixArray, Suffixes,
        SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Verification,
    };
};

const _: () = {
    use endpos_automaton::{
        Continuations, Cursor, Documents, DrawOptions, Drawing, EndPositions, Error, ErrorKind,
        Ids, MAX_SIZE, Matcher, MemoryUsage, Occurrences, OnlineAutomaton, Options, Pattern,
        Position, Progress, SortedSuffixes, StateId, SubAutomaton, SubstringIndex, SuffixArray,
        SuffixAutomaton, SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Transitions,
        Unfinished, Verification,
    };
};

const _: () = {
    use endpos_automaton::array::{
        Bwt, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Inverse,
        MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, Pattern, Position, Progress,
        RawArray, RawValues, SortedSuffixes, SubstringIndex, SuffixArray, Suffixes,
        SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Verification,
    };
};

const _: () = {
    use endpos_cdawg::{
        Cdawg, Continuations, Cursor, Documents, DrawOptions, Drawing, Edges, Error, ErrorKind,
        Ids, MAX_SIZE, Matcher, MemoryUsage, NodeId, Occurrences, OnlineCdawg, Options, Pattern,
        Position, Progress, SortedSuffixes, SubstringIndex, SuffixArray, SuffixAutomaton,
        SuffixTree, SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Unfinished,
        Verification,
    };
};

const _: () = {
    use endpos_cdawg::array::{
        Bwt, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Inverse,
        MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, Pattern, Position, Progress,
        RawArray, RawValues, SortedSuffixes, SubstringIndex, SuffixArray, Suffixes,
        SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Verification,
    };
};

const _: () = {
    use endpos_cdawg::automaton::{
        Continuations, Cursor, Documents, DrawOptions, Drawing, EndPositions, Error, ErrorKind,
        Ids, MAX_SIZE, Matcher, MemoryUsage, Occurrences, OnlineAutomaton, Options, Pattern,
        Position, Progress, SortedSuffixes, StateId, SubAutomaton, SubstringIndex, SuffixArray,
        SuffixAutomaton, SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Transitions,
        Unfinished, Verification,
    };
};

const _: () = {
    use endpos_cdawg::automaton::array::{
        Bwt, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Inverse,
        MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, Pattern, Position, Progress,
        RawArray, RawValues, SortedSuffixes, SubstringIndex, SuffixArray, Suffixes,
        SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Verification,
    };
};

const _: () = {
    use endpos_cdawg::tree::{
        Children, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Ids,
        MAX_SIZE, Matcher, MemoryUsage, NodeId, Occurrences, Options, Pattern, Position, Postorder,
        Preorder, Progress, SortedSuffixes, SubstringIndex, SuffixArray, SuffixAutomaton,
        SuffixTree, SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Unfinished,
        Verification,
    };
};

const _: () = {
    use endpos_cdawg::tree::array::{
        Bwt, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Inverse,
        MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, Pattern, Position, Progress,
        RawArray, RawValues, SortedSuffixes, SubstringIndex, SuffixArray, Suffixes,
        SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Verification,
    };
};

const _: () = {
    use endpos_cdawg::tree::automaton::{
        Continuations, Cursor, Documents, DrawOptions, Drawing, EndPositions, Error, ErrorKind,
        Ids, MAX_SIZE, Matcher, MemoryUsage, Occurrences, OnlineAutomaton, Options, Pattern,
        Position, Progress, SortedSuffixes, StateId, SubAutomaton, SubstringIndex, SuffixArray,
        SuffixAutomaton, SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Transitions,
        Unfinished, Verification,
    };
};

const _: () = {
    use endpos_cdawg::tree::automaton::array::{
        Bwt, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Inverse,
        MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, Pattern, Position, Progress,
        RawArray, RawValues, SortedSuffixes, SubstringIndex, SuffixArray, Suffixes,
        SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Verification,
    };
};

const _: () = {
    use endpos_core::{
        Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Ids, MAX_SIZE,
        Matcher, MemoryUsage, Occurrences, Options, Pattern, Position, Progress, SortedSuffixes,
        SubstringIndex, SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Unfinished,
        Verification,
    };
};

const _: () = {
    use endpos_dynamic::{
        BidirectionalOccurrences, BidirectionalTree, Continuations, Dictionary, DocumentId,
        Documents, Draft, DraftOptions, DraftStrategy, DynamicAutomaton, DynamicOccurrences,
        DynamicState, DynamicSubAutomaton, Error, ErrorKind, Ids, MAX_SIZE, Matches, MemoryUsage,
        Occurrence, Options, Pattern, Position, Progress, SlidingCdawg, SlidingTree, Symbol, Text,
        Trie, TrieAutomaton, TrieNodeId, Verification, WindowMatch, WindowOccurrences,
    };
};

const _: () = {
    use endpos_formats::{
        AnyParts, AnyText, Cleaner, Corpus, Documents, Error, ErrorKind, Format, Input, MAX_SIZE,
        Notation, Note, NucleicAcid, Parts, Queries, Reader, Symbol, Text, Unit, WrittenPattern,
    };
};

const _: () = {
    use endpos_tree::{
        Children, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Ids,
        MAX_SIZE, Matcher, MemoryUsage, NodeId, Occurrences, Options, Pattern, Position, Postorder,
        Preorder, Progress, SortedSuffixes, SubstringIndex, SuffixArray, SuffixAutomaton,
        SuffixTree, SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Unfinished,
        Verification,
    };
};

const _: () = {
    use endpos_tree::array::{
        Bwt, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Inverse,
        MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, Pattern, Position, Progress,
        RawArray, RawValues, SortedSuffixes, SubstringIndex, SuffixArray, Suffixes,
        SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Verification,
    };
};

const _: () = {
    use endpos_tree::automaton::{
        Continuations, Cursor, Documents, DrawOptions, Drawing, EndPositions, Error, ErrorKind,
        Ids, MAX_SIZE, Matcher, MemoryUsage, Occurrences, OnlineAutomaton, Options, Pattern,
        Position, Progress, SortedSuffixes, StateId, SubAutomaton, SubstringIndex, SuffixArray,
        SuffixAutomaton, SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Transitions,
        Unfinished, Verification,
    };
};

const _: () = {
    use endpos_tree::automaton::array::{
        Bwt, Continuations, Cursor, Documents, DrawOptions, Drawing, Error, ErrorKind, Inverse,
        MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, Pattern, Position, Progress,
        RawArray, RawValues, SortedSuffixes, SubstringIndex, SuffixArray, Suffixes,
        SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder, Verification,
    };
};

// What release 0.2.0 added.

const _: () = {
    use endpos::{DraftCache, DynIndex, HasStates, OwnedCursor, SuccinctAutomaton};
};

const _: () = {
    use endpos::analysis::{
        ApproximateOccurrence, ApproximatePattern, ApproximateSearch, BothStrands, CommonFilter,
        DocumentMatch, DocumentQuery, DuplicateFinder, DynIndex, FoundDuplicates, MemSearch,
        NgramModel, Overlap, OverlapSource, OwnedCursor, ReadMatcher, Score, Strand,
        approximate_occurrences, earliest_occurrences, overlap, overlap_sources, overlap_with,
        sample, score, search_documents, search_documents_with,
    };
};

const _: () = {
    use endpos::analysis::array::{DynIndex, OwnedCursor};
};

const _: () = {
    use endpos::analysis::automaton::{DynIndex, HasStates, OnlineStateId, OwnedCursor};
};

const _: () = {
    use endpos::analysis::automaton::array::{DynIndex, OwnedCursor};
};

const _: () = {
    use endpos::automaton::OnlineStateId;
};

const _: () = {
    use endpos::dynamic::{DraftCache, DraftCorpus, RequestId, Speculation, SpeculationOptions};
};

const _: () = {
    use endpos::pictures::DotPlot;
};

const _: () = {
    use endpos::prelude::{DynIndex, OwnedCursor, SuccinctAutomaton};
};

const _: () = {
    use endpos::succinct::{EndPositions, StateId, States, SuccinctAutomaton, Transitions};
};

const _: () = {
    use endpos_analysis::{
        ApproximateOccurrence, ApproximatePattern, ApproximateSearch, BothStrands, CommonFilter,
        DocumentMatch, DocumentQuery, DuplicateFinder, DynIndex, FoundDuplicates, MemSearch,
        NgramModel, Overlap, OverlapSource, OwnedCursor, ReadMatcher, Score, Strand,
        approximate_occurrences, earliest_occurrences, overlap, overlap_sources, overlap_with,
        sample, score, search_documents, search_documents_with,
    };
};

const _: () = {
    use endpos_analysis::array::{DynIndex, OwnedCursor};
};

const _: () = {
    use endpos_analysis::automaton::{DynIndex, HasStates, OnlineStateId, OwnedCursor};
};

const _: () = {
    use endpos_analysis::automaton::array::{DynIndex, OwnedCursor};
};

const _: () = {
    use endpos_array::{DynIndex, OwnedCursor};
};

const _: () = {
    use endpos_automaton::{DynIndex, HasStates, OnlineStateId, OwnedCursor};
};

const _: () = {
    use endpos_automaton::array::{DynIndex, OwnedCursor};
};

const _: () = {
    use endpos_cdawg::{DynIndex, HasStates, OwnedCursor};
};

const _: () = {
    use endpos_cdawg::array::{DynIndex, OwnedCursor};
};

const _: () = {
    use endpos_cdawg::automaton::{DynIndex, HasStates, OnlineStateId, OwnedCursor};
};

const _: () = {
    use endpos_cdawg::automaton::array::{DynIndex, OwnedCursor};
};

const _: () = {
    use endpos_cdawg::tree::{DynIndex, HasStates, OwnedCursor};
};

const _: () = {
    use endpos_cdawg::tree::array::{DynIndex, OwnedCursor};
};

const _: () = {
    use endpos_cdawg::tree::automaton::{DynIndex, HasStates, OnlineStateId, OwnedCursor};
};

const _: () = {
    use endpos_cdawg::tree::automaton::array::{DynIndex, OwnedCursor};
};

const _: () = {
    use endpos_core::{DynIndex, HasStates, OwnedCursor};
};

const _: () = {
    use endpos_dynamic::{DraftCache, DraftCorpus, RequestId, Speculation, SpeculationOptions};
};

const _: () = {
    use endpos_formats::{Patterns, Tokenizer};
};

const _: () = {
    use endpos_succinct::{
        Continuations, Cursor, Documents, DrawOptions, Drawing, DynIndex, EndPositions, Error,
        ErrorKind, HasStates, MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, OwnedCursor,
        Pattern, Position, Progress, SortedSuffixes, StateId, States, SubstringIndex,
        SuccinctAutomaton, Symbol, SymbolType, Text, TextBuilder, Transitions, Verification,
    };
};

const _: () = {
    use endpos_tree::{DynIndex, HasStates, OwnedCursor};
};

const _: () = {
    use endpos_tree::array::{DynIndex, OwnedCursor};
};

const _: () = {
    use endpos_tree::automaton::{DynIndex, HasStates, OnlineStateId, OwnedCursor};
};

const _: () = {
    use endpos_tree::automaton::array::{DynIndex, OwnedCursor};
};
