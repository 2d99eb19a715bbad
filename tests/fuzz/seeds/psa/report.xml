<report><results><sum-of-products name="top" phase="p" products="2">
<product><basic-event name="a"/></product>
<product><not><basic-event name="a"/></not><ccf-event ccf-group="P"><basic-event name="b"/></ccf-event></product></sum-of-products>
<importance name="top" phase="p"><basic-event name="a" probability="0.1"/>
<ccf-event ccf-group="P" probability="1e-3"><basic-event name="b"/></ccf-event></importance></results></report>
