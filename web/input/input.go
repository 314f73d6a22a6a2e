// Package input names the files of a fit: their roles, and their slots where a role has several.
// Links hold these names, so they must never change.
package input

import (
	"strconv"
	"strings"
)

// The roles of the files of a fit, as a model's declaration and a refusal name them.
const (
	Data         = "data"
	LifeTable    = "life_table"
	Pedigree     = "pedigree"
	Relationship = "relationship"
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

// SlotBefore gives the slot that must be filled if this one is, and says whether any model reads this one.
func SlotBefore(slot string) (before string, known bool) {
	role, number, further := strings.Cut(slot, ".")
	if !further {
		return Data, TakesSeveral(role) || role == Data || role == Pedigree
	}
	n, _ := strconv.Atoi(number) // what is not a number gives 0
	return Slot(role, n-2), TakesSeveral(role) && n >= 2 && slot == Slot(role, n-1)
}
