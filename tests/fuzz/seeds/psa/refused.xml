<!DOCTYPE opsa-mef [<!ENTITY more SYSTEM "more.xml">]>
<opsa-mef>&more;<include file="more.xml"/><define-substitution/></opsa-mef>
