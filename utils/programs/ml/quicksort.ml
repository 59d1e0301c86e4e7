(* The textbook quicksort, and insertion sort for a check. *)
let rec quicksort = function
  | [] -> []
  | pivot :: rest ->
    let smaller = List.filter (fun x -> x < pivot) rest in
    let larger = List.filter (fun x -> x >= pivot) rest in
    quicksort smaller @ (pivot :: quicksort larger)

let rec insert x = function
  | y :: rest when y < x -> y :: insert x rest
  | l -> x :: l

let numbers seed n = List.init n (fun i -> (i * i * 7919 + seed * i + 13) mod 1_000_003)
let checksum l = List.fold_left (fun sum x -> (sum * 33 + x) mod 1_000_000_007) 0 l

let () =
  let small = numbers 5 2000 in
  print_endline (string_of_bool (quicksort small = List.fold_right insert small []));
  let rec rounds k =
    if k > 0 then begin
      print_int (checksum (quicksort (numbers k 30_000)));
      print_newline ();
      rounds (k - 1)
    end
  in
  rounds 12
