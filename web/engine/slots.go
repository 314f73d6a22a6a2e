package engine

import (
	"strconv"
	"strings"
)

// TakesSeveral says whether the input of a role may come as several files.
func TakesSeveral(role string) bool { return role == LifeTable || role == Relationship }

// Slot names the place of a role's file, from 0, among a request's inputs and a link's hashes:
// "life_table", "life_table.2" and so on.
func Slot(role string, i int) string {
	if i == 0 {
		return role
	}
	return role + "." + strconv.Itoa(i+1)
}

// RoleOf gives the role of the file in a slot.
func RoleOf(slot string) string {
	role, _, _ := strings.Cut(slot, ".")
	return role
}

// FilesOf lists the files of a role.
func FilesOf(role string, inputs map[string]File) []File {
	var files []File
	for i := 0; inputs[Slot(role, i)].ID != 0; i++ {
		files = append(files, inputs[Slot(role, i)])
	}
	return files
}
