package trim

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// The layout of the runtime's tables of functions, under its own names. See its symtab.go and runtime2.go.

// The header, pcHeader, starts with a magic number, the size of an instruction and that of a pointer.
var headerStart = []byte{0xf1, 0xff, 0xff, 0xff, 0, 0, 1, 8}

// Offsets in pcHeader. But for the count, each holds the distance from the header to a table.
const nfunc, funcnameOffset, pctabOffset, pclnOffset = 8, 32, 56, 64

// gofunc is the offset in moduledata of the address from which a function's data are counted.
const gofunc = 320

// Offsets in _func, the record of one function. Its pcdata and then its funcdata follow it, in four bytes each.
const (
	nameOff, pcsp, pcfile, pcln, npcdata = 4, 16, 20, 24, 28
	fileOffset, startLine, funcID        = 32, 36, 40
	nfuncdata, funcSize                  = 43, 44
)

// Places among a function's pcdata and funcdata.
const (
	pcdataUnsafePoint, pcdataInlTreeIndex, pcdataArgLiveIndex = 0, 2, 3
	funcdataInlTree, funcdataArgInfo, funcdataArgLiveInfo     = 3, 5, 6
)

// An inlinedCall, of which a tree of inlined calls is a list, has its name at nameOff too.
const inlinedCallSize = 16

// The values that say that a function has no such table.
const noPCData, noFuncData = 0, 1<<32 - 1

// tables copies what the runtime needs from the linked memory to the trimmed one. No table moves, so no address changes.
type tables struct {
	linked, trimmed []byte
	// The addresses of the functions' names, their tables by program counter, and their other data.
	names, pctab, funcdata int
	// placed gives the new offset of each table that has been kept, by its old one. Functions share tables.
	placed map[int]int
	// filled is the length of the new pctab. Its offset 0 stands for no table.
	filled int
}

// dropPositions clears what only a printed stack needs: files, lines, inlined calls and the layout of arguments.
// The names of functions stay, and so does all that the collector, a growing stack, defer and recover read.
func dropPositions(memory []byte) error {
	linked := slices.Clone(memory)
	word := func(address int) int { return int(binary.LittleEndian.Uint64(linked[address:])) }
	header := bytes.Index(linked, headerStart)
	if header < 0 {
		return errMalformed
	}
	table := func(offset int) int { return header + word(header+offset) }

	// moduledata starts with the addresses of the header and of the names.
	start := binary.LittleEndian.AppendUint64(nil, uint64(header))
	moduledata := bytes.Index(linked, binary.LittleEndian.AppendUint64(start, uint64(table(funcnameOffset))))
	if moduledata < 0 {
		return errMalformed
	}
	t := &tables{
		linked: linked, trimmed: memory, placed: map[int]int{}, filled: 1,
		names: table(funcnameOffset), pctab: table(pctabOffset), funcdata: word(moduledata + gofunc),
	}
	records := table(pclnOffset)
	clear(memory[t.names:records]) // the names, the files and pctab
	for i := range word(header + nfunc) {
		t.trimFunction(records + t.get(records+8*i+4)) // an index of pairs comes first: the entry, and the record's offset
	}
	return nil
}

func (t *tables) trimFunction(record int) {
	t.keepName(record)
	t.keepPCData(record + pcsp)
	for _, field := range []int{pcfile, pcln, fileOffset, startLine} {
		t.set(record+field, 0)
	}
	// WebAssembly has no signals, so nothing asks where a function may be interrupted.
	droppedPC, droppedFunc := []int{pcdataUnsafePoint, pcdataArgLiveIndex}, []int{funcdataArgInfo, funcdataArgLiveInfo}
	// recover skips a wrapper but counts the calls inlined in it, so all special functions keep theirs.
	ordinary := t.linked[record+funcID] == 0
	if ordinary {
		droppedPC, droppedFunc = append(droppedPC, pcdataInlTreeIndex), append(droppedFunc, funcdataInlTree)
	}
	for _, call := range t.inlinedCalls(record) {
		if ordinary {
			clear(t.trimmed[call : call+inlinedCallSize])
		} else {
			t.keepName(call)
		}
	}
	for i := range t.get(record + npcdata) {
		if slices.Contains(droppedPC, i) {
			t.set(pcdataOf(record, i), noPCData)
		} else {
			t.keepPCData(pcdataOf(record, i))
		}
	}
	for i := range int(t.linked[record+nfuncdata]) {
		if slices.Contains(droppedFunc, i) {
			t.set(t.funcdataOf(record, i), noFuncData)
		}
	}
}

func pcdataOf(record, i int) int { return record + funcSize + 4*i }

func (t *tables) funcdataOf(record, i int) int { return pcdataOf(record, t.get(record+npcdata)+i) }

// inlinedCalls gives the addresses of the calls that are inlined in a function. Its table of their indices says how many there are.
func (t *tables) inlinedCalls(record int) (calls []int) {
	indices := pcdataOf(record, pcdataInlTreeIndex)
	if t.get(record+npcdata) <= pcdataInlTreeIndex || t.get(indices) == noPCData {
		return nil
	}
	_, last := t.pcdata(t.get(indices))
	for i := range last + 1 {
		calls = append(calls, t.funcdata+t.get(t.funcdataOf(record, funcdataInlTree))+i*inlinedCallSize)
	}
	return calls
}

func (t *tables) keepName(record int) {
	address := t.names + t.get(record+nameOff)
	name, _, _ := bytes.Cut(t.linked[address:], []byte{0})
	copy(t.trimmed[address:], name)
}

// keepPCData adds the table that a field names to the new pctab.
func (t *tables) keepPCData(field int) {
	offset := t.get(field)
	if offset == noPCData {
		return
	}
	if t.placed[offset] == 0 {
		table, _ := t.pcdata(offset)
		t.placed[offset] = t.filled
		t.filled += copy(t.trimmed[t.pctab+t.filled:], table)
	}
	t.set(field, uint32(t.placed[offset]))
}

// pcdata gives a table and its largest value. It is pairs of steps, in the value from -1 and in the program counter.
// A step of 0 in the value ends it, unless it is the first.
func (t *tables) pcdata(offset int) (table []byte, largest int) {
	table = t.linked[t.pctab+offset:]
	length, value := 0, -1
	for largest = -1; length == 0 || table[length] != 0; {
		step, size := binary.Varint(table[length:])
		_, counterSize := binary.Uvarint(table[length+size:])
		length += size + counterSize
		value += int(step)
		largest = max(largest, value)
	}
	return table[:length+1], largest
}

func (t *tables) get(address int) int { return int(binary.LittleEndian.Uint32(t.linked[address:])) }

func (t *tables) set(address int, value uint32) {
	binary.LittleEndian.PutUint32(t.trimmed[address:], value)
}
