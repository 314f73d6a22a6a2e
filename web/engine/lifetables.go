package engine

import (
	"strconv"
	"strings"
)

// LifeTableSlot names the place of a life table's file, from 0, among a request's inputs and a link's hashes:
// "life_table", "life_table.2" and so on.
func LifeTableSlot(i int) string {
	if i == 0 {
		return LifeTable
	}
	return LifeTable + "." + strconv.Itoa(i+1)
}

// RoleOf gives the role of the file in a slot.
func RoleOf(slot string) string {
	role, _, _ := strings.Cut(slot, ".")
	return role
}

// LifeTables lists the files of the life table.
func LifeTables(inputs map[string]File) []File {
	var files []File
	for i := 0; inputs[LifeTableSlot(i)].ID != 0; i++ {
		files = append(files, inputs[LifeTableSlot(i)])
	}
	return files
}
