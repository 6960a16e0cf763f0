#lang racket/base
;; Every refusal names its place in the user's file, the fault and a mend.
(require rackunit racket/string "source.rkt")

;; In `marked`, a ^ stands just before the form that must be blamed.
(define-check (check-refused marked problem mend)
  (define text (string-append "(def-struct {Pair a b})\n" marked))
  (define lines (string-split (car (string-split text "^")) "\n" #:trim? #f))
  (define place
    (format "user.rkt:~a:~a"
            (length lines) (string-length (car (reverse lines)))))
  (define message
    (with-handlers ([exn:fail:syntax? exn-message])
      (load-main (string-replace text "^" ""))
      "accepted"))
  (define expected
    (regexp (format "^~a: idl: ~a;\n [^\n]*~a" (regexp-quote place)
                    (regexp-quote problem) (regexp-quote mend))))
  (unless (regexp-match? expected message)
    (fail-check (format "expected ~s\nreceived ~s" expected message))))

(define (in-body block) (format "(def main (x)\n  ~a)" block))
(define (in-pattern pattern) (in-body (format "(match x\n    (~a 0))" pattern)))

(test-case "definitions"
  (for ([text '("^(def)" "^(def Main () 0)" "^(def _ () 0)" "^(def (f x) x)")])
    (check-refused text "malformed def" "(def name"))
  (check-refused "^(def main 0)" "the function has no parameter list" "(param")
  (check-refused "^(def main (x))" "the function has no body" "a term")
  (for ([text '("^(def-data)" "^(def-data term {A})" "^(def-data {A})")])
    (check-refused text "malformed def-data" "upper-case type"))
  (for ([text '("^(def-struct)" "^(def-struct {A} {B})" "^(def-struct A (x))")])
    (check-refused text "malformed def-struct" "{Tag field ...}")))

(test-case "records"
  (for ([text '("(def-struct ^A)" "(def-struct ^{a x})" "(def-data T\n ^t)")])
    (check-refused text "malformed record" "upper-case tag"))
  (for ([field '("1" "[a b]" "[Any]" "[Any a b]")])
    (check-refused (format "(def-struct {A x ^~a})" field)
                   "malformed field" "[Type name]"))
  (check-refused "(def-struct {A x [Any ^x]})"
                 "two fields are named x" "rename")
  (check-refused "(def-data T {^String s})"
                 "String is a built-in type" "another tag"))

(test-case "parameters"
  (for ([parameter '("X" "1" "[a b]" "[Any X]" "[Any]")])
    (check-refused (format "(def main (x ^~a) 0)" parameter)
                   "malformed parameter" "[Type name]"))
  (check-refused (in-body "(fun (y [Any ^y]) y)")
                 "two parameters are named y" "rename"))

(test-case "annotations"
  (check-refused "(def main ^#:pure () 0)" "unknown annotation" "#:atomic")
  (check-refused "(def main ^#:name tag () 0)" "malformed annotation" "Tag")
  (check-refused "(def main ^#:apply Go () 0)" "malformed annotation" "name")
  (check-refused (in-body "(fun ^#:name)") "malformed annotation" "Tag")
  (for ([block '("^#:atomic x" "(main ^#:atomic)")])
    (check-refused (in-body block) "misplaced annotation" "before the param")))

(test-case "blocks"
  (check-refused (in-body "^(main x) x")
                 "only a let may come before the last term of a block"
                 "(let _ term)")
  (for ([block '("^(let y) x" "^(let y 1 2) x" "^(let ([y 1]) y) x")])
    (check-refused (in-body block) "malformed let" "(let pattern term)"))
  (for ([block '("^(let y 1)" "(if x ^(let y 1) 0)")])
    (check-refused (in-body block) "let is not a term" "before the last term")))

(test-case "terms"
  (check-refused (in-body "^(if x 1)") "malformed if" "(if test then else)")
  (check-refused (in-body "^(match)") "malformed match" "(match term")
  (check-refused (in-body "(match x ^(y))") "malformed branch" "(pattern block")
  (check-refused (in-body "^(fun (y))") "the function has no body" "a term")
  (check-refused (in-body "^(fun y y)")
                 "the function has no parameter list" "(param")
  (for ([term '("^(error)" "^(error x)" "^(error 'who \"text\")")])
    (check-refused (in-body term) "malformed error" "literal string"))
  (for ([term '("^()" "^(main . x)")])
    (check-refused (in-body term) "malformed call" "(function argument"))
  (check-refused (in-body "(main ^_)") "_ has no value" "a name")
  (for ([keyword '(fun match if and or error let)])
    (check-refused (in-body (format "(main ^~a)" keyword))
                   (format "~a is a keyword, not a value" keyword) "wrap")))

(test-case "Racket's own forms"
  (check-refused (in-body "^(lambda (y) y)") "lambda is Racket, not IDL" "fun")
  (check-refused (in-body "^(cond [x 1])") "cond is Racket, not IDL" "match")
  (check-refused (in-body "^(begin x x)") "begin is Racket, not IDL" "let"))

(test-case "literals"
  (for ([literal '("1.5" "1/2" "#\\a" "#(1)" "#\"bytes\"" "#rx\"a\"")])
    (for ([context (list in-body in-pattern)])
      (check-refused (context (string-append "^" literal))
                     "not an IDL literal" "an integer, a string")))
  (check-refused (in-body "^'symbol") "not an IDL literal" "a string"))

(test-case "uses of records"
  (for ([context (list in-body in-pattern)])
    (check-refused (context "{^Triple x x x}") "unknown record Triple" "def-")
    (check-refused (context "{Pair x ^{Pair x}}")
                   "Pair has 2 fields, not 1" "each declared field"))
  (check-refused (in-body "(let ^{Pair a b c} x) a")
                 "Pair has 2 fields, not 3" "each declared field")
  (check-refused "(def-data T {A})\n(def main () ^T)"
                 "unknown record T" "def-struct"))

(test-case "patterns"
  (check-refused (in-pattern "^Pair") "a bare Pair is not a pattern" "{Pair ")
  (check-refused (in-pattern "^String")
                 "a bare String is not a pattern" "[String _]")
  (for ([pattern '("^[Integer]" "^[Integer a b]")])
    (check-refused (in-pattern pattern)
                   "malformed type pattern" "[Integer pattern]"))
  (for ([pattern '("^()" "^(list a)" "^'a" "^{Pair a . b}")])
    (check-refused (in-pattern pattern) "malformed pattern" "{Tag p ...}"))
  (check-refused "(require racket/match)\n(match 1 [^(Integer) 0])"
                 "malformed type pattern" "one pattern"))

(test-case "Racket itself reports unbound and twice-defined names"
  (check-exn #rx"^user.rkt:2:2: y: unbound identifier"
             (λ () (load-main (in-body "y"))))
  (check-exn #rx"^user.rkt:2:5: module: identifier already defined"
             (λ () (load-main "(def main () 0)\n(def main () 1)"))))

(test-case "codata"
  (define (with-codata text) (string-append "(def-codata T (f x))\n" text))
  (check-refused "^(def-codata t)" "malformed def-codata" "(def-codata Type")
  (check-refused "(def-codata T ^f)" "malformed observation" "(name")
  (check-refused "(def-object ^T {A}) (def main () 0)"
                 "unknown codata type T" "def-codata")
  (for ([case '(("^(def-object T)" "malformed def-object" "(def-object Type")
                ("(def-object T {A} ^((f x)))" "malformed method" "block")
                ("(def-object T ^{A})" "no method for f" "every observation")
                ("(def-object T {A} ((f x) 1) ((^f y) 2))"
                 "two methods are named f" "rename")
                ("(def-object T {A} ((f x) 1) (^(g) 2))"
                 "unknown observation" "add it")
                ("(def-object T {A} (^(f) 1))"
                 "wrong number of parameters" "def-codata")
                ("(def-object T {A} ((f x) (match x (^{A} 1))))"
                 "A is an object" "observations"))])
    (check-refused (with-codata (string-append (car case) " (def main () 0)"))
                   (cadr case) (caddr case))))
