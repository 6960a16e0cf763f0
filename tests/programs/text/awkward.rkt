#lang racket
(require "../../../racket-lib/idl.rkt")
;; Names and strings that mean something in LaTeX, HTML, DOT, Redex or C, and
;; some too long for a line.
; begin interpreter
(def-data Term_1
  Integer
  String
  {Op_%#& Term_1 Term_1}
  {|Tag "</script>" */ \ λ| [Term_1 any_x]}
  {Wide a b c d e f g h i j k}
  {AVeryLongConstructorNameThatGoesOnAndOnAndOnWellPastTheWidthOfAnyColumnOfTheFigure Term_1})

(def |run_% # \ " </script> */ λ| (term ... number int)
  (match term
    ([Integer hole] (+ hole number))
    ("_ % # \\ \" </script> <!-- */ λ ??/ $ ^ ~ { } & | ` 日本語 é\n" (error "100% \"</script>\" */ \\ λ %s ~a" term))
    ([String string] (string-append string "\u0000\t%n"))
    ({Op_%#& x_1 x_2}
     (let 日本 (|run_% # \ " </script> */ λ| x_1 ... number int))
     {Op_%#& 日本 (|run_% # \ " </script> */ λ| x_2 ... number int)})
    ({|Tag "</script>" */ \ λ| where} (|run_% # \ " </script> */ λ| where ... (result int) int))
    ({Wide a b c d e f g h i j k} {Wide k j i h g f e d c b a})
    ({AVeryLongConstructorNameThatGoesOnAndOnAndOnWellPastTheWidthOfAnyColumnOfTheFigure
      a-very-long-variable-name-that-goes-on-and-on-and-on-well-past-the-width-of-any-column-of-the-figure}
     (error "AnUnbrokenMessageThatGoesOnAndOnAndOnWellPastTheWidthOfAnyColumnOfTheFigureAndOfThePageItself"
            a-very-long-variable-name-that-goes-on-and-on-and-on-well-past-the-width-of-any-column-of-the-figure))))

(def result #:atomic (top) (* 2 (if (< top 0) 0 top)))

(def main ([Term_1 term]) (|run_% # \ " </script> */ λ| term #f 1 5))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main {Op_%#& 1 {|Tag "</script>" */ \ λ| 2}}) {Op_%#& 2 12})
  (check-equal? (main "</script>") "</script>\u0000\t%n")
  (check-equal? (main {Wide 1 2 3 4 5 6 7 8 9 10 11}) {Wide 11 10 9 8 7 6 5 4 3 2 1})
  (check-exn #rx"^100% \"</script>\" [*]/ \\\\ λ %s ~a"
             (lambda () (main "_ % # \\ \" </script> <!-- */ λ ??/ $ ^ ~ { } & | ` 日本語 é\n"))))
