package main

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/tools/go/packages"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

const (
	keyType  = "app/platform/message.Key"
	nounType = "app/platform/fault.Noun"
	// sharedFolder groups the sentences that more than one folder uses.
	sharedFolder = "shared"
)

type sentence struct {
	folder   string
	singular message.Key // of a sentence that counts
}

type findings struct {
	sentences map[message.Key]sentence
	problems  []error
}

// source is the package that is being read.
type source struct {
	*packages.Package
	folder string
}

func (s source) hasType(e ast.Expr, name string) bool {
	t := s.TypesInfo.TypeOf(e)
	return t != nil && t.String() == s.Module.Path+"/"+name
}

// constant returns the value of e, if it is a constant of the named type.
func (s source) constant(e ast.Expr, typeName string) (string, bool) {
	value := s.TypesInfo.Types[e].Value
	if value == nil || !s.hasType(e, typeName) {
		return "", false
	}
	return constant.StringVal(value), true
}

func (f *findings) read(p *packages.Package) {
	s := source{p, strings.TrimPrefix(p.PkgPath, p.Module.Path+"/")}
	singulars := map[ast.Node]bool{} // which are forms of another key, and not keys themselves
	for _, file := range p.Syntax {
		ast.Inspect(file, func(n ast.Node) bool {
			e, isExpression := n.(ast.Expr)
			if !isExpression || singulars[n] {
				return !singulars[n]
			}
			if key, ok := s.constant(e, keyType); ok {
				f.add(s, message.Key(key), "")
				return false
			}
			if noun, ok := s.constant(e, nounType); ok {
				for _, key := range fault.Noun(noun).Keys() {
					f.add(s, key, "")
				}
				return false
			}
			if call, ok := e.(*ast.CallExpr); ok {
				singulars[f.readCall(s, call)] = true
				delete(singulars, nil)
			}
			return true
		})
	}
}

// readCall checks a call that takes a key and its arguments. If it takes two keys, they are the singular
// and the plural of one sentence, and it returns the singular.
func (f *findings) readCall(s source, call *ast.CallExpr) (singular ast.Node) {
	if s.TypesInfo.Types[call.Fun].IsType() {
		// Nouns are the one place where keys are composed, and Keys lists the results.
		if s.hasType(call, keyType) && s.folder != "app/platform/fault" {
			f.refuse(s, call, "a key must be a constant: pass what varies as an argument")
		}
		return nil
	}
	signature, ok := s.TypesInfo.TypeOf(call.Fun).Underlying().(*types.Signature)
	if !ok || !signature.Variadic() || signature.Params().Len() < 2 {
		return nil
	}
	last := signature.Params().Len() - 2
	if last >= len(call.Args) {
		return nil
	}
	key, ok := s.constant(call.Args[last], keyType)
	if !ok {
		return nil
	}
	var given []types.Type
	if last > 0 {
		if one, counts := s.constant(call.Args[last-1], keyType); counts {
			f.add(s, message.Key(key), message.Key(one))
			singular, given = call.Args[last-1], []types.Type{types.Typ[types.Int]}
		}
	}
	for _, arg := range call.Args[last+1:] {
		given = append(given, s.TypesInfo.TypeOf(arg))
	}
	if problem := mismatch(key, given, singular != nil); problem != "" && !call.Ellipsis.IsValid() {
		f.refuse(s, call, problem)
	}
	return singular
}

var verb = regexp.MustCompile(`%(?:\[(\d+)\])?[-+# 0-9.]*([a-zA-Z%])`)

// mismatch says how a key's verbs and its arguments disagree, or gives "". A sentence that counts need not show its count.
func mismatch(key string, given []types.Type, counts bool) string {
	used, next := map[int]bool{0: counts}, 0
	for _, found := range verb.FindAllStringSubmatch(key, -1) {
		if found[2] == "%" {
			continue
		}
		if index, err := strconv.Atoi(found[1]); err == nil {
			next = index - 1
		}
		if next < 0 || next >= len(given) {
			return fmt.Sprintf("%s has no argument", found[0])
		}
		basic, isBasic := given[next].Underlying().(*types.Basic)
		isInteger := isBasic && basic.Info()&types.IsInteger != 0
		if found[2] == "d" && !isInteger || found[2] == "s" && isInteger && given[next] == basic {
			return fmt.Sprintf("%s does not suit a %s", found[0], given[next])
		}
		used[next] = true
		next++
	}
	for i := range given {
		if !used[i] {
			return fmt.Sprintf("argument %d has no place in the sentence", i+1)
		}
	}
	return ""
}

func (f *findings) refuse(s source, at ast.Node, problem string) {
	f.problems = append(f.problems, fmt.Errorf("%s: %s", s.Fset.Position(at.Pos()), problem))
}

func (f *findings) add(s source, key, singular message.Key) {
	if !strings.ContainsFunc(verb.ReplaceAllString(string(key), ""), unicode.IsLetter) {
		return // such as "%s", which has nothing to translate
	}
	known, seen := f.sentences[key]
	if !seen {
		known.folder = s.folder
	} else if known.folder != s.folder {
		known.folder = sharedFolder
	}
	if singular != "" {
		known.singular = singular
	}
	f.sentences[key] = known
}

// byFolder lays the sentences out as the catalogue's file has them.
func (f *findings) byFolder() map[string]map[message.Key]any {
	folders := map[string]map[message.Key]any{}
	for key, s := range f.sentences {
		if folders[s.folder] == nil {
			folders[s.folder] = map[message.Key]any{}
		}
		folders[s.folder][key] = key
		if s.singular != "" {
			folders[s.folder][key] = message.Forms{"one": string(s.singular), "other": string(key)}
		}
	}
	return folders
}
