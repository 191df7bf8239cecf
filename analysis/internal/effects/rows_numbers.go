package effects

// In math/big a method sets and returns its receiver, and only reads its operands.
// Its scratch pool and its cache of powers of ten are synchronised, and do not show.
var sets = roles{updated | returned}

var numberRows = []row{
	{"math.", "Abs Ceil Copysign Float32bits Float32frombits Float64bits Float64frombits Floor FMA Inf IsInf IsNaN " +
		"Max Min NaN Round RoundToEven Signbit Sqrt Trunc", entry{cost: Cost{Ops: 4}, total: true}},
	{"math.", "Acos Acosh Asin Asinh Atan Atan2 Atanh Cbrt Cos Cosh Erf Erfc Erfinv Exp Exp2 Expm1 Frexp " +
		"Gamma Hypot Ilogb J0 J1 Ldexp Lgamma Log Log1p Logb Mod Modf Nextafter Nextafter32 Pow " +
		"Remainder Sin Sincos Sinh Tan Tanh Y0 Y1", entry{cost: Cost{Ops: 40}, total: true}},
	{"math.", "Dim Erfcinv Log10 Log2 Pow10", entry{cost: Cost{Ops: 40}, total: true, fusible: true}},
	{"math.", "Jn Yn", entry{cost: long, total: true, roles: roles{size}}},
	{"math/bits.", "Div Div32 Div64 Rem Rem32 Rem64", entry{cost: Cost{Ops: divideOps}}},

	{"math/big.", "NewFloat NewInt NewRat", entry{cost: short}},
	{"math/big.", "Jacobi", entry{cost: bulk}},
	{"math/big.", "ParseFloat", entry{cost: scan, unbounded: true}},
	{"math/big.Accuracy.", "String", entry{cost: quick}},
	{"math/big.RoundingMode.", "String", entry{cost: quick}},

	{"math/big.Int.", "Bit BitLen Cmp CmpAbs Int64 IsInt64 IsUint64 Sign TrailingZeroBits Uint64", entry{cost: Cost{Ops: 4}}},
	{"math/big.Int.", "Bytes Float64 GobEncode", entry{cost: short}},
	{"math/big.Int.", "MarshalJSON MarshalText String Text", entry{cost: long}},
	{"math/big.Int.", "ProbablyPrime", entry{cost: bulk, sized: true}},
	{"math/big.Int.", "Bits", entry{cost: quick, roles: roles{exposed}}},
	{"math/big.Int.", "FillBytes", entry{cost: short, roles: roles{1: filled | returned}}},
	{"math/big.Int.", "Append AppendText", entry{cost: long, roles: roles{1: appended | returned}}},
	{"math/big.Int.", "Format", entry{cost: long, roles: roles{1: writer}}},
	{"math/big.Int.", "Abs Add And AndNot Neg Not Or Rsh Set SetBytes SetInt64 SetUint64 Sub Xor", entry{cost: Cost{Ops: 15}, roles: sets}},
	{"math/big.Int.", "Div Mod Mul Quo Rem SetString", entry{cost: scan, roles: sets}},
	{"math/big.Int.", "ModInverse Sqrt", entry{cost: bulk, roles: sets}},
	// Exp may have no modulus, and ModSqrt may loop if its own is not prime.
	{"math/big.Int.", "Exp ModSqrt", entry{cost: bulk, roles: sets, unbounded: true}},
	{"math/big.Int.", "Lsh SetBit", entry{cost: short, roles: roles{updated | returned, 2: size}}},
	{"math/big.Int.", "Binomial MulRange", entry{cost: bulk, roles: roles{updated | returned, size, size}}},
	{"math/big.Int.", "DivMod QuoRem", entry{cost: scan, roles: roles{updated | returned, 3: updated | returned}}},
	{"math/big.Int.", "GCD", entry{cost: bulk, roles: roles{updated | returned, updated, updated}}},
	{"math/big.Int.", "SetBits", entry{cost: quick, roles: roles{updated | returned, kept}}},
	{"math/big.Int.", "GobDecode UnmarshalJSON UnmarshalText", entry{cost: long, roles: roles{updated}}},

	{"math/big.Rat.", "IsInt Sign", entry{cost: quick}},
	{"math/big.Rat.", "Cmp Float32 Float64 FloatPrec GobEncode MarshalText RatString String", entry{cost: long}},
	{"math/big.Rat.", "FloatString", entry{cost: long, sized: true}},
	{"math/big.Rat.", "Denom Num", entry{cost: quick, roles: roles{exposed}}},
	{"math/big.Rat.", "AppendText", entry{cost: long, roles: roles{1: appended | returned}}},
	{"math/big.Rat.", "Abs Inv Neg Set SetInt SetInt64 SetUint64", entry{cost: short, roles: sets}},
	{"math/big.Rat.", "Add Mul Quo SetFloat64 SetFrac SetFrac64 SetString Sub", entry{cost: scan, roles: sets}},
	{"math/big.Rat.", "GobDecode UnmarshalText", entry{cost: long, roles: roles{updated}}},

	// The work on a Float follows its exponent and precision, not its length.
	{"math/big.Float.", "Acc Cmp IsInf IsInt MinPrec Mode Prec Sign Signbit", entry{cost: Cost{Ops: 4}}},
	{"math/big.Float.", "Float32 Float64 GobEncode Int64 Uint64", entry{cost: short}},
	{"math/big.Float.", "MarshalText String Text", entry{cost: scan, unbounded: true}},
	{"math/big.Float.", "Append AppendText", entry{cost: scan, roles: roles{1: appended | returned}, unbounded: true}},
	{"math/big.Float.", "Format", entry{cost: scan, roles: roles{1: writer}, unbounded: true}},
	{"math/big.Float.", "Int Rat", entry{cost: long, roles: roles{1: updated | returned}, unbounded: true}},
	{"math/big.Float.", "MantExp", entry{cost: short, roles: roles{1: updated}}},
	{"math/big.Float.", "Abs Copy Neg Set SetFloat64 SetInf SetInt SetInt64 SetMantExp SetMode SetPrec SetUint64", entry{cost: short, roles: sets}},
	{"math/big.Float.", "Mul", entry{cost: scan, roles: sets}},
	{"math/big.Float.", "Add Sub", entry{cost: short, roles: sets, unbounded: true}},
	{"math/big.Float.", "Parse Quo SetRat SetString Sqrt", entry{cost: scan, roles: sets, unbounded: true}},
	{"math/big.Float.", "GobDecode UnmarshalText", entry{cost: long, roles: roles{updated}, unbounded: true}},
}
