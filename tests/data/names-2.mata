@NFA-explicit
%Name A
%Alphabet-enum "!" "\"" "#" "&" "(*" , 4294967295 50% <eps> "C#" "\\" "a b" a->b a@b it's "u|v" x,y "|" é
%States-enum s,0 s,1 s,2 s,3 s,4 s,5 s,6 s,7 s,8 s,9 s,10 s,11 s,12 s,13 s,14 s,15 s,16 s,17 s,18 s,19
%Initial s,0
%Final s,19
s,16 "!" s,17
s,17 "\"" s,18
s,7 "#" s,8
s,15 "&" s,16
s,10 "(*" s,11
s,3 , s,4
s,12 4294967295 s,13
s,5 50% s,6
s,11 <eps> s,12
s,6 "C#" s,7
s,18 "\\" s,19
s,8 "a b" s,9
s,9 a->b s,10
s,4 a@b s,5
s,14 it's s,15
s,1 "u|v" s,2
s,0 x,y s,1
s,2 "|" s,3
s,13 é s,14
