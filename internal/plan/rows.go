package plan

// A RowLoop is an inner loop whose iterations all use the same rows of a slice of slices.
// The first runs as written, and the others share one look-up of each row.
type RowLoop struct {
	Stmt Span
	Head Span // from "for" up to the brace
	Body Span // with the braces if it declares anything
	Rows []Row

	Test       Span // the condition, or the operand of a range
	Post       Span // empty for a range
	Key, Value Span // of a range
	Slice      bool // the range is over a slice, not an integer

	Floats bool // it must stay as written on builds that fuse
}

// A Row is the places where one row is spelt.
type Row struct{ Uses []Span }
