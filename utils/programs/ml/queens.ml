(* Counts the ways to place n queens. *)
let rec safe column distance placed =
  match placed with
  | [] -> true
  | other :: rest ->
    other <> column && abs (other - column) <> distance
    && safe column (distance + 1) rest

let solutions n =
  let columns = List.init n (fun i -> i) in
  let rec place row placed =
    if row = n then 1
    else
      List.fold_left
        (fun found column ->
           if safe column 1 placed then found + place (row + 1) (column :: placed)
           else found)
        0 columns
  in
  place 0 []

let () =
  List.iter (fun n -> print_int (solutions n); print_newline ()) [ 6; 8; 10; 12 ]
