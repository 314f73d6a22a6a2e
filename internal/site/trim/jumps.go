package trim

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// Go compiles a function as a loop round a switch, so that a goroutine can resume in the middle of it:
//
//	loop  block … block  local.get 0  br_table …  end  PART 0  end  PART 1  …  end
//
// Every jump goes through that switch, as "i32.const PLACE; local.set 0; br LOOP". But the block whose end starts a later part
// is still open, so a forward jump can be one "br". That is shorter, and the browser has less to optimise and to run.
// See preprocess in Go's cmd/internal/obj/wasm, and https://webassembly.github.io/spec/core/binary/instructions.html

// The opcodes that matter here.
const (
	opBlock, opLoop, opIf, opEnd = 0x02, 0x03, 0x04, 0x0b
	opBr, opBrIf, opBrTable      = 0x0c, 0x0d, 0x0e
	opI32Const                   = 0x41
)

var getPlace, setPlace, plainIf = []byte{0x20, 0}, []byte{0x21, 0}, []byte{opIf, 0x40}

// straightened gives a code section whose forward jumps are direct.
func straightened(section []byte) ([]byte, error) {
	r := &reader{rest: section}
	count := r.number()
	code := binary.AppendUvarint(nil, uint64(count))
	for range count {
		function := &reader{rest: r.take(r.number())}
		locals := function.locals()
		var body []instruction
		for len(function.rest) > 0 && !function.failed {
			body = append(body, function.instruction())
		}
		if r.failed || function.failed {
			return nil, errMalformed
		}
		code = appendSized(code, slices.Concat(locals, bytes.Join(straighten(body), nil)))
	}
	return code, nil
}

// An instruction is an opcode with its immediate operands.
type instruction = []byte

func operand(i instruction) int { return (&reader{rest: i[1:]}).number() }

func branch(opcode byte, depth int) instruction {
	return binary.AppendUvarint([]byte{opcode}, uint64(depth))
}

// straighten rewrites one function. A block's level counts the blocks that are open, with itself.
func straighten(body []instruction) []instruction {
	start := slices.IndexFunc(body, func(i instruction) bool { return i[0] == opBrTable })
	loop := slices.IndexFunc(body, func(i instruction) bool { return i[0] == opLoop })
	if loop < 0 || start < loop || !bytes.Equal(body[start-1], getPlace) {
		return body
	}
	loopLevel, level := levelAfter(0, body[:loop+1]...), levelAfter(0, body[:start]...)
	targets := switchTargets(body[start], level)

	// The switch's blocks above the lowest level that has been reached are closed: their parts lie behind.
	lowest := level
	out := slices.Clone(body[:start+1])
	for i := start + 1; i < len(body); i++ {
		place, isJump := jumpAt(body[i:], level-loopLevel)
		if !isJump || place >= len(targets) || targets[place] > lowest {
			out = append(out, body[i])
			level = levelAfter(level, body[i])
			lowest = min(lowest, level)
			continue
		}
		i += 2
		if last := len(out) - 1; bytes.Equal(out[last], plainIf) && body[i+1][0] == opEnd { // "if; br; end" is br_if
			level--
			i++
			out[last] = branch(opBrIf, level-targets[place])
		} else {
			out = append(out, branch(opBr, level-targets[place]))
		}
	}
	return out
}

// jumpAt says whether some code starts with a jump through the loop at a depth, and to which place.
func jumpAt(code []instruction, loopDepth int) (place int, isJump bool) {
	if len(code) < 4 || code[0][0] != opI32Const || !bytes.Equal(code[1], setPlace) || code[2][0] != opBr {
		return 0, false
	}
	return operand(code[0]), operand(code[2]) == loopDepth
}

// switchTargets gives, for each place, the level of the block that a br_table at some level leaves.
func switchTargets(table instruction, level int) (targets []int) {
	r := &reader{rest: table[1:]}
	for range r.number() + 1 {
		targets = append(targets, level-r.number())
	}
	return targets
}

func levelAfter(level int, code ...instruction) int {
	for _, i := range code {
		switch i[0] {
		case opBlock, opLoop, opIf:
			level++
		case opEnd:
			level--
		}
	}
	return level
}

// locals reads the start of a function: a list of counts, each with a type.
func (r *reader) locals() []byte {
	start := r.rest
	r.skipNumbers(2 * r.number())
	return start[:len(start)-len(r.rest)]
}

// instruction reads one of those that Go's assembler writes.
func (r *reader) instruction() instruction {
	start := r.rest
	switch op := r.take(1)[0]; {
	case op <= 0x01, op == 0x05, op == opEnd, op == 0x0f, op == 0x1a, op == 0x1b, op >= 0x45 && op <= 0xc4: // no operand
	case op <= opIf, op == opBr, op == opBrIf, op == 0x10, op >= 0x20 && op <= 0x24, op >= 0x3f && op <= 0x42:
		r.skipNumbers(1) // a block's type, a depth, a function, a variable, a memory or an integer
	case op == 0x11, op >= 0x28 && op <= 0x3e: // call_indirect, and loads and stores
		r.skipNumbers(2)
	case op == opBrTable:
		r.skipNumbers(r.number() + 1)
	case op == 0x43: // f32.const
		r.take(4)
	case op == 0x44: // f64.const
		r.take(8)
	case op == 0xfc: // saturating conversions, and memory.copy and memory.fill
		const memoryCopy, memoryFill = 10, 11
		switch second := r.number(); {
		case second == memoryCopy:
			r.skipNumbers(2)
		case second == memoryFill:
			r.skipNumbers(1)
		case second > 7:
			r.failed = true
		}
	default:
		r.failed = true
	}
	return start[:len(start)-len(r.rest)]
}

// skipNumbers passes over LEB128 of any size and sign.
func (r *reader) skipNumbers(n int) {
	for ; n > 0 && !r.failed; n-- {
		last := slices.IndexFunc(r.rest, func(b byte) bool { return b < 0x80 })
		r.failed = last < 0
		r.take(last + 1)
	}
}
