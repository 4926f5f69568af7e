@NFA-bits
%Name A
%Alphabet-auto
%States-enum _p<U+0020>q _true
%Spelled _p<U+0020>q _true
%Variables a1 a3
%Initial _p<U+0020>q
%Final _true
_p<U+0020>q (!a3 & a1) _true
