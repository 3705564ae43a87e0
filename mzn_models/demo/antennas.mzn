% Place antennas along the shortest track so that no two pairs are the same distance apart (a Golomb ruler).
% The model is naive on purpose: it never names a distance.
%
% antennas.fzn is the output of: minizinc -c --solver gecode -G std --no-output-ozn antennas.mzn
int: antennas = 7;
int: longest = antennas * antennas;

array [1..antennas] of var 0..longest: place;

constraint place[1] = 0;
constraint forall (i in 2..antennas) (place[i - 1] < place[i]);
constraint forall (i, j, k, l in 1..antennas where i < j /\ k < l /\ [i, j] < [k, l]) (
  place[j] - place[i] != place[l] - place[k]
);

solve minimize place[antennas];
